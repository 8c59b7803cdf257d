### Why a LIFX light did not act.

cannot = It can't do that.
