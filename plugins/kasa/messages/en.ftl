### Why a Kasa or Tapo device did not act.

unchanged = It would not change.
refused = It refused, with error { $code }.
garbled = Its answer made no sense.
moved = Another device has its address now. Scan for devices again.
unknown-encryption = Its encryption is not supported. Turn on third-party compatibility in TP-Link's app.
wrong-account = It wants the TP-Link account that it was set up with. Give that with `jarvis secret set kasa KASA_USERNAME` and `jarvis secret set kasa KASA_PASSWORD`.
