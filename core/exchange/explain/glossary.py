"""The words of the auction, each defined once for the window, the lessons and the web pages."""

from crosslens.core.exchange.auction.pricing import PricingStep

STEP_TITLES = {
    PricingStep.MOST_SHARES: "Most shares",
    PricingStep.LEAST_IMBALANCE: "Least imbalance",
    PricingStep.SHARES_LEFT: "Shares left at the price",
    PricingStep.NEAREST_ANCHOR: "Nearest the midpoint",
    PricingStep.THRESHOLD: "Within the threshold",
}
# Followed to the letter, these settle every book that an exercise or homework can draw.
STEP_RULES = {
    PricingStep.MOST_SHARES: "Keep the prices at which the most shares can trade.",
    PricingStep.LEAST_IMBALANCE: (
        "Keep the tied prices with the least imbalance: MOC and LOC shares in excess of all those on the other side."
    ),
    PricingStep.SHARES_LEFT: (
        "Drop each tied price that passes over an order: a buyer with a higher limit, or a seller with a lower one, "
        "who would have shares left."
    ),
    PricingStep.NEAREST_ANCHOR: "Of the prices that still tie, take the one nearest the midpoint of the quote.",
    PricingStep.THRESHOLD: "If the price is beyond the threshold, run steps A to D again on the prices inside it.",
}

AUCTION_TERMS = {
    "MOC": "Market on Close: trades only in the Closing Cross, at whatever price it sets. First in line.",
    "LOC": "Limit on Close: trades only in the Closing Cross, and only at its limit or better.",
    "IO": "Imbalance Only: offsets MOC and LOC orders. A buy never works above the bid, nor a sell below the offer.",
    "MOO": "Market on Open: trades only in the Opening Cross, at whatever price it sets.",
    "LOO": "Limit on Open: trades only in the Opening Cross, and only at its limit or better.",
    "OIO": "Opening Imbalance Only: offsets on-open orders, priced like an IO order.",
    "ETC": "Extended Trading Close: for five minutes after the cross, orders match by time at the official close.",
    "Limit": "The worst price that an order accepts. An ordinary limit order trades at once if it can, or else waits.",
    "Short": "A short sale: selling borrowed shares. After a 10% fall it may not trade at or below the bid.",
    "Paired": "Shares of on-close and IO orders that can be matched at the reference price.",
    "Imbalance": "MOC and LOC shares that cannot be matched at the reference price, and their side.",
    "Reference": "The price at or within the quote at which most on-close and IO shares pair. "
    "Until about 15:58, real closes tend to land nearer to it than to the near price.",
    "Near": "Where the cross would be if nobody else came, with the continuous book. Not a forecast: others do come.",
    "Far": "Where on-close and IO orders alone would cross. Absent if market orders would be left.",
    "Indicator": "The figures that Nasdaq publishes about a coming cross: the Net Order Imbalance Indicator, or NOII.",
    "Cross": "An auction in which all the shares trade at once, at one price.",
    "Closing Cross": "The auction at 16:00 that sets the official close.",
    "Official close": "The day's closing price: that of the cross, or of a fallback if there is none.",
    "On-close": "Of an order: waiting for the Closing Cross, and unable to trade before it.",
    "Late LOC": "A LOC entered after MOC orders have closed. Its limit is held to the reference prices.",
    "Book": "The orders that are waiting. The continuous book is the part that can trade at any moment.",
    "Displayed": "Of an order: shown to the market. Hidden and on-close orders are not.",
    "Quote": "The best bid and the best ask on the continuous book.",
    "Bid": "The highest price at which a displayed order will buy.",
    "Ask": "The lowest price at which a displayed order will sell. Also called the offer.",
    "Midpoint": "Halfway between the bid and the ask.",
    "Threshold": "How far beyond the quote the cross may be: for a stock, 10% of the midpoint and at least $0.50.",
    "Fill": "The shares of an order that trade.",
    "Offer": "An order to sell at a limit. The lowest is the ask.",
    "Market order": "An order with no limit, such as a MOC. It takes whatever price is set.",
    "Queue": "The order in which one side fills: market orders, then better limits, then those at the price by time.",
    "Tier": "A group in the queue. Each is filled in full before the next gets anything.",
    "Better priced": "With a limit beyond the price of the cross: higher for a buy, lower for a sell.",
    "After hours": "Trading after the close. It does not change the official close.",
    "Demand": "Shares willing to buy at this price.",
    "Supply": "Shares willing to sell at this price.",
    "Working": "The price at which the order counts now. It differs from the limit once the order is re-priced.",
    "Continuous book": "The limit orders that can trade at any moment. What is left also takes part in the cross.",
    "Tick": "The smallest step in a price: a cent, or a hundredth of a cent for a stock under $1.",
    "Last sale": "The price of the latest trade of a round lot or more. The consolidated one counts every venue.",
    "Round lot": "The standard size of a trade: 100 shares for most stocks.",
    "Cut-off": "The time from which a kind of order, or a cancel, is refused.",
    "Contingency": "What sets the official close when a failure prevents the cross.",
    "VWAP": "Volume-weighted average price: the dollars traded, divided by the shares traded.",
    "ETP": "Exchange-traded product: a fund whose shares trade like a stock's.",
    "LULD": "Limit up, limit down: bands around the recent price. A stock that is held at one is paused.",
    "Collar": "A bound on the price at which a paused or halted stock may reopen. Beyond it, the reopening waits.",
}
