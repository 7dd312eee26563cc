"""The rule: an exchange that takes orders, publishes the indicator, runs the cross and explains it."""
