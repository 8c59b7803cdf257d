### Why the broker, or one of its devices, did not act.

## Settings

bad-url = The MQTT broker's URL must be like mqtt://HOST:1883 or mqtts://HOST:8883. Change it with `jarvis secret set mqtt MQTT_URL`.
login-in-url = The MQTT broker's URL can't hold a user name or password. Take them out with `jarvis secret set mqtt MQTT_URL`, and put them in MQTT_USERNAME and MQTT_PASSWORD.
password-without-user = An MQTT password needs a user name. Give it with `jarvis secret set mqtt MQTT_USERNAME`.
bad-topic = { $key } must be a topic without + or #. Change it with `jarvis secret set mqtt { $key }`.
bad-fingerprint = MQTT_CERTIFICATE must be the certificate's SHA-256 fingerprint, as `openssl x509 -noout -fingerprint -sha256 -in FILE` prints it.
password-in-topics = The MQTT password is also part of a topic, and Jarvis hides it from this package wherever it appears. Give the broker's user another password.

## The connection

unopened = The MQTT broker did not answer. { $cause } Is it running, and is its URL right?
untrusted = The MQTT broker's certificate is not trusted. { $cause } If it is the broker's own, give its fingerprint to `jarvis secret set mqtt MQTT_CERTIFICATE`.
hung-up = The MQTT broker hung up at once. If that port is for TLS, its URL must start with mqtts://.
login-wanted = The MQTT broker wants a user name and password. Give them with `jarvis secret set mqtt MQTT_USERNAME` and `jarvis secret set mqtt MQTT_PASSWORD`.
login-refused = The MQTT broker refused the user name or password. Change them with `jarvis secret set mqtt MQTT_USERNAME` and `jarvis secret set mqtt MQTT_PASSWORD`.
turned-away = The MQTT broker turned Jarvis away, with the code { $code }. Its log should say why.
subscription-refused = The MQTT broker does not let this user read some topics, so devices may be missing.
stalled = The MQTT broker has stopped answering.
lost = The connection to the MQTT broker was lost.
garbled = The MQTT broker sent something that is not MQTT. Is its URL right?
too-large = The MQTT broker sent a message of over { $megabytes } megabytes.
loading = The MQTT broker is still listing its devices. Try again shortly.

## Announcements

nothing-announced = The MQTT broker has no devices under { $zigbee }, { $discovery } or tasmota. If yours use another topic, set MQTT_ZIGBEE_TOPIC or MQTT_DISCOVERY_TOPIC.
unreadable = The message at { $topic } can't be read, and is passed over: { $cause }.
template-skipped = This template can't be used: { $template }
too-many = The MQTT broker has { $found } devices and readings, and Jarvis takes { $most }. Settings and minor readings are left out first.

## One device

gone = The MQTT broker no longer has it.
offline = It is offline.
jammed = It has jammed.
cannot = It can't do that.
refused = Zigbee2MQTT says: { $reason }.
bad-template = Its command template can't be used.
level-unknown = It has not said how bright it is.
needs-number = It needs a number.
no-such-choice = It has no setting called { $choice }.
too-far = It can't go that far.
out-of-range = It goes from { $low } to { $high }.
