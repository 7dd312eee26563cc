"""Who sees what. A `View` is all that a panel, a simulated trader or a seat is given of the exchange."""
