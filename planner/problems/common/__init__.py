"""What several families of problems share."""
