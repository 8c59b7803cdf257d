### Alarms and reminders. $kind is alarm or reminder.
### $form is reminder, alarm, or labelled for an alarm with a label. $text is the reminder or label.
### $days is a day such as "tomorrow", or one of the repeats.

## Repeats and periods

every-day = every day
every-weekday = every weekday
every = every { $weekdays }
every-other = every other { $weekdays }
every-period = every { $period }
every-interval = { $interval ->
    [1] every { $unit }
    [2] every other { $unit }
   *[other] every { $interval } { $unit }s
}
on-weekdays = { $every } on { $weekdays }
# $rank is an ordinal, or the next message.
on-day-of-month = on the { $rank } day of { $every }
last = last
on-weekday-of-month = on the { $rank } { $weekdays } of { $every }
starting = { $repeat }, starting { $day }
# $day is the next of the $count days that are skipped.
except = { $count ->
    [1] { $days } except { $day }
   *[other] { $days } except { $day } and some other days
}
period = from { $first } to { $last }

## Names

name = { $form ->
    [reminder] reminder "{ $text }"
    [labelled] { $time } { $text } alarm
   *[alarm] { $time } alarm
}
full-name = { $form ->
    [reminder] { name } at { $time } { $days }
   *[alarm] { name } { $days }
}
definite = the { $name }
counted = { $kind ->
    [reminder] { $count ->
        [one] { $count } reminder
       *[other] { $count } reminders
    }
   *[alarm] { $count ->
        [one] { $count } alarm
       *[other] { $count } alarms
    }
}

## Setting

ask-alarm-time = For what time?
about-what = What should I remind you about?
ask-reminder-time = When should I remind you?
already-past = That time has already passed. For when instead?
too-many = There are { $most } alarms and reminders already, which is as many as I can keep. Cancel one first.
could-not-ring = I haven't set it, because it couldn't ring.
unknown-repeat = I can't repeat it like that, so I haven't set it.
too-wordy = That's too much for me to remember. Keep it under { $most } characters.
what-time = At what time?
what-time-on = At what time { $day }?
already-set = You already have the { $name }.
# It is given a capital letter, and a full stop unless $text brings its own.
set = { $form ->
    [reminder] I'll remind you at { $time } { $days }: { $text }
    [labelled] { $text } alarm set for { $time } { $days }.
   *[alarm] Alarm set for { $time } { $days }.
}

## Reading out. $entries is a list of the details of a few.

details = { $form ->
    [reminder] "{ $text }" at { $time } { $days }
    [labelled] { $text } at { $time } { $days }
   *[alarm] { $time } { $days }
}
you-have = { $count ->
    [0] { $kind ->
        [reminder] You have no reminders.
       *[alarm] You have no alarms.
    }
   *[other] You have { counted }: { $entries }.
}
you-have-within = { $count ->
    [0] { $kind ->
        [reminder] You have no reminders { $period }.
       *[alarm] You have no alarms { $period }.
    }
   *[other] You have { counted } { $period }: { $entries }.
}
also = There's also { $entries }.
no-more = That's all of them.

## Changing

move-to-when = To when?
moved = { $form ->
    [reminder] Moved the reminder "{ $text }" to { $time } { $days }.
    [labelled] Moved the { $text } alarm to { $time } { $days }.
   *[alarm] Moved the alarm to { $time } { $days }.
}
renamed = The { $old } is now the { $new }.
repeats-on-its-days = That { $kind } repeats, so I can change its time but not its day. Cancel it and set a new one.
snoozed = Snoozed for { $length }.
bad-snooze = I can snooze for up to a day. For how long?
restored = Put back { $names }.

## Cancelling

no-match = { $kind ->
    [reminder] I can't find that reminder. You have { $names }.
   *[alarm] I can't find that alarm. You have { $names }.
}
did-you-mean = Do you mean the { $name }?
no-others = There are no others.
confirm-cancel = Cancel { counted }?
cancelled = Cancelled { $names }.
skipped = { $count ->
    [1] I'll skip the { $name } { $day }. It still repeats { $days }.
   *[other] I'll skip the { $name } on { $count } days. It still repeats { $days }.
}

## Ringing. The first two are given a full stop unless $text brings its own.

ringing = { $form ->
    [reminder] Reminder: { $text }
   *[alarm] This is your { name }.
}
missed = { $form ->
    [reminder] You missed a reminder at { $time } { $day }: { $text }
   *[alarm] You missed your { name } { $day }.
}
stopped = Stopped.
none-ringing = { $kind ->
    [reminder] No reminder is ringing.
   *[alarm] No alarm is ringing.
}
next = { $kind ->
    [reminder] Your next reminder is at { $time } { $day }.
   *[alarm] Your next alarm is at { $time } { $day }.
}
for-person = For { $person }. { $message }

## On the phone

card-title = Alarms and reminders
card-empty = None. Try “wake me at 7 on weekdays”.
card-entry = { $form ->
    [alarm] { $time }
   *[other] { $time } · { $text }
}
card-new = New alarm or reminder
card-time = Time
card-text = Remind me to
card-day = Day
card-repeat = Repeat
card-cancel = Cancel
card-snooze = Snooze
card-gone = That one has rung, or was cancelled.
card-past = That time has already passed.
card-day-or-repeat = Choose a day or days to repeat on, but not both.
