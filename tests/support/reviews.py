"""A small real-looking day that runs to its prints, and lists of fills for it."""

MARKET = """symbol,time,paired,imbalance,side,reference,near,bid,ask,print,print_shares
ABC,15:50:00,200000,60000,buy,57.01,,57.00,57.02,57.20,500000
ABC,15:52:00,300000,160000,buy,57.05,,57.04,57.06,57.20,500000
ABC,15:55:00,400000,100000,buy,57.11,57.60,57.10,57.12,57.20,500000
ABC,15:57:00,450000,50000,buy,57.15,57.30,57.14,57.16,57.20,500000
ABC,15:59:00,480000,20000,buy,57.18,57.20,57.17,57.18,57.20,500000
XYZ,15:50:00,500000,90000,sell,21.40,,21.40,21.42,21.35,900000
XYZ,15:55:00,800000,90000,sell,21.38,21.20,21.38,21.40,21.35,900000
XYZ,15:59:00,880000,20000,sell,21.36,21.35,21.36,21.37,21.35,900000
"""
HEADER = "Symbol,Side,Qty,Fill Price,Order Type,Order Time,Fill Time"
BOUGHT, SOLD = "ABC,Buy,100000,57.20,MOC,15:52:00,16:00:00", "XYZ,Sell,200000,21.35,MOC,15:50:00,16:00:00"


def review_files(folder, *rows, header=HEADER, market=MARKET):
    (fills := folder / "fills.csv").write_text("\n".join([header, *rows, ""]))
    (data := folder / "market.csv").write_text(market)
    return fills, data


def without_prints(market=MARKET):
    return "".join(line.rsplit(",", 2)[0] + "\n" for line in market.splitlines())
