### What the SDK says for every package. A package's own message of the same id takes its place.
### Built plugins ask for these by id, so an id stays, and never needs a new value.

## Lists. The last two items are $first and $second, and each one before them has the separator.

jarvis-list-separator = {", "}
jarvis-list-and = { $first } and { $second }
jarvis-list-or = { $first } or { $second }

## Numbers

jarvis-decimal = { $whole }.{ $fraction }
jarvis-ordinal = { NUMBER($number, type: "ordinal") ->
    [one] { $number }st
    [two] { $number }nd
    [few] { $number }rd
   *[other] { $number }th
}

## The parts of a length of time

jarvis-days = { $count ->
    [one] { $count } day
   *[other] { $count } days
}
jarvis-hours = { $count ->
    [one] { $count } hour
   *[other] { $count } hours
}
jarvis-minutes = { $count ->
    [one] { $count } minute
   *[other] { $count } minutes
}
jarvis-seconds = { $count ->
    [one] { $count } second
   *[other] { $count } seconds
}

## Times of day. $hour is from 0 to 23, $hour12 from 1 to 12, and $minutes is $minute in two digits.

jarvis-time = { $minute ->
    [0] { $hour12 }
   *[other] { $hour12 }:{ $minutes }
} { $afternoon ->
    [true] PM
   *[false] AM
}

## Days. $day and $month are numbers, and $weekday is from mon to sun.

jarvis-weekday = { $weekday ->
    [mon] Monday
    [tue] Tuesday
    [wed] Wednesday
    [thu] Thursday
    [fri] Friday
    [sat] Saturday
   *[sun] Sunday
}
jarvis-month = { $month ->
    [1] January
    [2] February
    [3] March
    [4] April
    [5] May
    [6] June
    [7] July
    [8] August
    [9] September
    [10] October
    [11] November
   *[12] December
}
jarvis-date = { jarvis-month } { NUMBER($day, type: "ordinal") ->
    [one] { $day }st
    [two] { $day }nd
    [few] { $day }rd
   *[other] { $day }th
}
jarvis-date-with-year = { jarvis-date }, { $year }
jarvis-yesterday = yesterday
jarvis-today = today
jarvis-tomorrow = tomorrow
jarvis-on-weekday = on { jarvis-weekday }
jarvis-on-date = on { $date }

## Questions and buttons

jarvis-ask-parameter = Which { $parameter }?
jarvis-ask-again = That won't work. { $question }
jarvis-shortlist-question = Which one: { $options }?
jarvis-shortlist-option = the { $name }
# One of several things of the same name.
jarvis-shortlist-numbered = { jarvis-ordinal } { $name }
jarvis-say-more = Say "more" for the rest.
jarvis-cancel = Cancel
jarvis-cancelled = Cancelled.
jarvis-changed-since = That has changed since, so I can't undo it.
jarvis-no-such-action = The command { $command } has no action "{ $action }".

## A failure whose cause is of use only to the plugin's author

jarvis-failed = Sorry, something went wrong.

## Settings and storage

jarvis-setting-unset = The setting { $key } has no value. Give it one with `jarvis secret set`.
jarvis-setting-unusable = The setting { $key } has a value that cannot be used.
jarvis-storage-busy = Too many calls are changing "{ $key }" at once. Try again.
jarvis-storage-unreadable = What is stored under "{ $key }" has another form than expected. If a newer version of the plugin wrote it, update the plugin.
jarvis-not-written-like = "{ $text }" is not written like { $example }.

## The network

jarvis-service-refused = The service refused the request; check its key or password (status { $status }).
jarvis-service-not-found = The service has no such thing (status { $status }).
jarvis-service-busy = The service has had too many requests; try again later (status { $status }).
jarvis-service-failed = The service could not answer (status { $status }).
jarvis-service-unreadable = The service's answer could not be understood.
jarvis-message-unreadable = A message could not be understood.
jarvis-no-answer = It did not answer.
jarvis-no-answer-in-time = The device did not answer in time.

## Devices. $action is a name such as turn_on, and $words is the same with spaces.

jarvis-device-cannot = { $device } can't { $words }.
jarvis-action-needs-number = The action { $action } needs a number.
jarvis-action-needs-name = The action { $action } needs a name.
jarvis-no-pairing = These devices need no pairing.
jarvis-light-cannot = It can't { $words }.
jarvis-light-no-color = A light can't be { $color }.
jarvis-light-white-range = Its white goes from { $low } to { $high } kelvin.
