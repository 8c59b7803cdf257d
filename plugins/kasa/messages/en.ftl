### Why a Kasa or Tapo device did not act.

unchanged = It would not change.
refused = It refused, with error { $code }.
garbled = Its answer made no sense.
moved = Another device has its address now. Scan for devices again.
unknown-encryption = It wants HTTPS, which is not supported.
shut-out = It lets in only TP-Link's app. Turn on Third-Party Compatibility there, or turn it off and on again.
no-session = It was found, but would not connect. See that Third-Party Compatibility is on in TP-Link's app.
old-login = Its old firmware wants your TP-Link password sent to it. Update it in TP-Link's app, or allow that with `jarvis secret set kasa ALLOW_AES_LOGIN`.
wrong-account = It wants the TP-Link account that it was set up with. Give that with `jarvis secret set kasa KASA_USERNAME` and `jarvis secret set kasa KASA_PASSWORD`.
