### Timers. $then is a sentence that a timer runs in place of ringing.

## Names

# One part of the $length in a name. Parts are joined with spaces: "1 hour 30 minute".
length = { $unit ->
    [day] { $count } day
    [hour] { $count } hour
    [minute] { $count } minute
   *[second] { $count } second
}
name-by-label = { $label } timer
name-by-length = { $length } timer
name-by-both = { $length } { $label } timer
name-by-command = timer for "{ $then }"
name-by-nothing = timer
name-by-state = { $is_paused ->
    [true] paused { $name }
   *[false] running { $name }
}
name-in-room = { $name } in the { $room }
definite = the { $name }
counted = { $count ->
    [one] { $count } timer
   *[other] { $count } timers
}

## Questions and refusals

how-long = For how long?
how-much = By how much?
do-what = What should I do then?
at-what-time = At what time?
bad-length = A timer can run from a second to a week. For how long?
bad-time = That has to be within the next week. At what time?
too-long = A timer can't run for more than a week.
too-many = There are { $most } timers already, which is as many as I can keep. Cancel one first.
could-not-ring = I haven't set it, because it couldn't ring.
called-what = What should it be called?
no-others = There are no other timers.
too-wordy = That's too much for a timer to remember. Try fewer words.

## Starting. $when is one of the first two.

after = in { $length }
at = at { $time } { $day }
confirm-later = Shall I run "{ $then }" { $when }?
will-run = { $when }, I'll run "{ $then }".
set = Timer set for { $length }.
set-with-label = { $label } timer set for { $length }.

## Changing

confirm-cancel = Cancel { counted }?
cancelled = Cancelled { $names }.
silenced = Stopped { $names }.
lengthened = Added { $amount } to the { $name }. It has { $left } left.
shortened = Took { $amount } off the { $name }. It has { $left } left.
restarted = Restarted the { $name }, with { $left } to go.
renamed = The { $name } is now the { $label } timer.
snoozed = The { $name } will ring again in { $left }.
restored = Undone. { $status }
too-short = The { $name } has only { $left } left, so I didn't change it.
paused = { $was_already ->
    [true] The { $name } is already paused, with { $left } left.
   *[false] Paused the { $name } with { $left } left.
}
resumed = { $was_already ->
    [true] The { $name } is already running, with { $left } left.
   *[false] Resumed the { $name } with { $left } left.
}

## Checking

you-have = { $count ->
    [0] You have no timers.
   *[other] You have { counted }.
}
is-running = The { $name } has { $left } left.
is-paused = The { $name } is paused with { $left } left.
is-done = The { $name } is done.
no-match = There's no { $name }. You have { $names }.

## Ringing

ringing = Your { $name } is done.
missed = You missed your { $name }. It ended { $ago } ago.
missed-command = I missed "{ $then }", which was due { $ago } ago, and didn't run it.

## The stopwatch

no-stopwatch = The stopwatch isn't running.
stopwatch-started = Started the stopwatch.
stopwatch-resumed = Resumed the stopwatch from { $time }.
stopwatch-stopped = Stopped the stopwatch at { $time }.
stopwatch-reset = Reset the stopwatch. It was at { $time }.
stopwatch-restored = The stopwatch is back as it was.
stopwatch-reads = { $is_running ->
    [true] The stopwatch is running, at { $time }.
   *[false] The stopwatch is stopped at { $time }.
}

## On the phone

card-title = Timers
card-new = New timer
card-minutes = Minutes
card-name = Name
card-preset = { $count } min
card-will-run = Will be done when the time is up
card-paused = Paused, with { $left } left
card-pause = Pause
card-resume = Resume
card-cancel = Cancel
card-snooze = 1 more minute
card-gone = That timer has ended.
card-bad-length = A timer can run from a second to a week.
