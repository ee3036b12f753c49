"""What log transport and delivery routes share: drivers' hours, and the core of their searches."""
