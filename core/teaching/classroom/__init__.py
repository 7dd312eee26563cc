"""A class trading in one close: the round, the game, the room and its server."""
