"""Changes made by hand: moving a lesson, pinning it, and cover for an absent teacher."""
