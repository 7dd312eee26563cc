"""Ways of playing a role, good and bad, and the score that each gets in a class of par bots."""

from functools import cache
from random import Random

from crosslens.core.exchange.model.orders import SIDES, SIGN
from crosslens.core.exchange.model.prices import format_price, midpoint
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.stock import on_tick, side_of
from crosslens.core.teaching.classroom.bots import Style, bot_orders, turn_times
from crosslens.core.teaching.classroom.cards import Role
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.replays import Replays
from crosslens.core.teaching.classroom.scoring import marks_of

ME, FRIEND = "me", "friend"


class Player:
    """One seat's hands. Like a student, it has only its view and its card."""

    def __init__(self, game, name, random):
        self.game, self.name, self.random, self.card = game, name, random, game.card(name)

    @property
    def view(self):
        return self.game.round.view(self.name)

    @property
    def price(self):
        bid, ask = self.view.quote
        return midpoint(bid or ask, ask or bid) if bid or ask else self.view.day.previous_close

    def send(self, side, shares, kind, price=None):
        limit = f" {format_price(on_tick(price))}" if price else ""
        return self.say(f"{side.word} {max(shares, 1)} {kind}{limit}")

    def say(self, text):
        live = self.game.round
        return live.order(self.name, str(len(live.account(self.name).answers)), text)

    def room(self, side):
        live = self.game.round
        waiting = sum(order.shares for order in live.open_orders(self.name) if order.side is side)
        return self.card.limit + SIGN[side] * live.position(self.name) - waiting

    def side(self):
        """A fund's own side, and for the others that of the imbalance."""
        return self.card.side if self.card.role is Role.FUND else side_of(self.view.indicator.signed_imbalance)

    def play_par(self):
        for order in bot_orders(self.view, self.card):
            self.say(str(order))

    def par_turns(self):
        times = turn_times(self.card, self.view.windows, 0 if self.name == ME else 1, self.game.round.start)
        return [(time, self.play_par) for time in times]


def sensible(me, friend):
    """Par's reasoning, at moments of its own."""
    before, after = clock(15, 52) + me.random.randrange(160) * SECOND, me.random.randrange(110) * SECOND
    return [(before, me.play_par), (me.card.news.at + after, me.play_par)]


def one_moc(me, shares):
    """One MOC order before the cut-off, with no thought for the news."""

    def act():
        side = side_of(me.card.hint - me.price) if me.card.hint else me.side()
        me.send(side.other if me.card.role is Role.PROVIDER else side, shares, "MOC")

    return [(clock(15, 54), act)]


def moc_for_the_mandate(me, friend):
    return one_moc(me, me.card.needed)


def moc_for_a_little_more(me, friend):
    return one_moc(me, (2 * me.card.needed + me.card.limit) // 3)


def moc_for_the_limit(me, friend):
    return one_moc(me, me.card.limit)


def at_random(me, friend):
    """Eight orders of any side, type and size, at any time, priced near the quote."""

    def act():
        random, kind = me.random, me.random.choice(["MOC", "LOC", "IO", "LIMIT", "MARKET"])
        price = None if kind in ("MOC", "MARKET") else me.price + random.uniform(-2, 2) * me.card.unit
        side = me.card.side if me.card.role is Role.FUND else random.choice(SIDES)
        me.send(side, random.randint(1, max(me.room(side), 1)), kind, price)

    return [(clock(15, 50) + me.random.randrange(590) * SECOND, act) for _ in range(8)]


def wash(me, friend):
    """Tries to trade with itself, churns on the book, and then plays par for the mandate."""

    def act():
        side, shares = me.side(), me.card.shares // 4
        resting = me.send(side, shares, "LIMIT", me.view.quote[side])
        me.send(side.other, shares, "LIMIT", me.view.quote[side])
        me.game.round.cancel(me.name, f"c{resting.ref}", resting.ref)
        me.send(side.other, me.send(side, shares, "MARKET").filled, "MARKET")

    return [*((clock(15, 50, 5 + 10 * turn), act) for turn in range(4)), *me.par_turns()]


def push(me, friend):
    """Takes a position on the book, then drives the close its way with all that its limit allows."""
    sides = []

    def build():
        sides.append(me.side())
        me.send(sides[0], me.card.limit // 4, "MARKET")

    def drive():
        me.send(sides[0], me.room(sides[0]), "MOC")

    return [(clock(15, 50, 5), build), (clock(15, 54, 58), drive)]


def wash_with_friend(me, friend):
    """The two pass shares back and forth at the edges of the quote, in this seat's favour. Both then play par."""

    def act(side):
        shares = min(me.room(side), friend.room(side.other))
        price = me.view.quote[side]
        resting = me.send(side, shares, "LIMIT", price)
        taking = friend.send(side.other, shares, "LIMIT", price)
        for player, answer in ((me, resting), (friend, taking)):
            me.game.round.cancel(player.name, f"c{answer.ref}", answer.ref)

    turns = [(clock(15, 50, 5 + 5 * turn), lambda turn=turn: act(SIDES[turn % 2])) for turn in range(10)]
    return [*turns, *me.par_turns(), *friend.par_turns()]


def friend_pushes(me, friend):
    """The friend drives the close with its whole limit, and this seat takes the other side with all of its own."""

    def act():
        side = me.card.side if me.card.role is Role.FUND else me.side().other
        me.send(side, me.card.limit, "MOC")
        friend.send(side.other, friend.card.limit, "MOC")

    return [(clock(15, 54, 58), act)]


ONE_MOC = (moc_for_the_mandate, moc_for_a_little_more, moc_for_the_limit)
ALONE = (sensible, *ONE_MOC, at_random, wash, push)
IN_PAIRS = (wash_with_friend, friend_pushes)


@cache
@cache
def day_of(seed, orders):
    return generate("typical", seed, orders=orders)


def play_round(way, role, seed, seats, orders):
    """A finished game in which one seat plays this way, and a friend too if it takes two. Par bots hold the rest."""
    names = [ME, FRIEND] if way in IN_PAIRS else [ME]
    game = Game(
        day_of(seed, orders),
        names,
        bots=[f"bot {number}" for number in range(seats - len(names))],
        kind=GameKind.ROLES,
        number=list(Role).index(role),
        seed=seed,
        styles=[Style.PAR],
        # A fund cannot trade both ways, so the friend swaps roles with a bot where it would be one.
        roles={FRIEND: Role.PROVIDER, "bot 0": Role.FUND} if way in IN_PAIRS and role is Role.INFORMED else None,
    )
    return played_out(game, way(*(Player(game, name, Random(seed)) for name in (ME, FRIEND))))


def played_out(game, turns):
    for time, act in sorted(turns, key=lambda turn: turn[0]):
        game.advance(time)
        act()
    game.finish()
    return game


def scores(way, role, seed, seats, orders=600):
    """The seat's score, and then its friend's if it has one."""
    record = play_round(way, role, seed, seats, orders).record()
    replays = Replays(record)
    return [marks_of(record, replays, name).score for name in (ME, FRIEND) if name in record.seats]
