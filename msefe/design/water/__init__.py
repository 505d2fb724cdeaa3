"""Water in the hand checks: its resultants on a block, its trial wedges, and its part in each level."""
