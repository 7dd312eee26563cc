"""The market between crosses: entering, matching, re-pricing and cancelling orders."""
