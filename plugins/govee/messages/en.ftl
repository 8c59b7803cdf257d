### Why a Govee device did not act.

none-found = No light answered. Turn on LAN Control in the Govee Home app, or give an API key with `jarvis secret set govee GOVEE_API_KEY`.
cannot-listen = Govee's lights cannot be heard.
ignored = It answered, but did not do that.
offline = It is offline.
silent = Govee's cloud did not answer.
garbled = Govee's answer made no sense.
wrong-key = Govee refused the API key. Give another with `jarvis secret set govee GOVEE_API_KEY`.
too-many-requests = Govee's cloud has had too many requests. Try again later.
refused = Govee's cloud says: { $reason }
refused-with-code = Govee's cloud says: error { $code }
