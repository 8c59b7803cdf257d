### Why a demo device did not act.

cannot = The { $name } can't do that.
is-off = It is off.
not-listed = That is not one of its choices.
unknown-action = No demo device can { $action }.
unknown-device = The demo home has no such device.
