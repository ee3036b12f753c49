"""What a school is made of. Nothing here knows the families of rules."""
