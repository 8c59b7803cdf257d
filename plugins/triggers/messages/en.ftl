device = { $proper ->
    [true] { $name }
   *[false] the { $name }
}

## Making a trigger. Jarvis itself says it back.

kept = Okay, I've kept that.
taken-back = Okay, I've dropped that trigger.
ask-order = What should I do then?
needs-time = I need a time of day for that, such as 10 PM.
unclear = { $part ->
    [order] I didn't understand what to do then, so I've done nothing. Try it with a plain order, such as "turn on the light".
   *[event] I can't tell when that happens, so I've done nothing. I can watch a device by its name, or wait for sunrise or sunset.
}
cannot-be = I can't tell when { $devices } is { $state ->
    [double] pressed twice
    [hold] held
   *[other] { $state }
}. It doesn't report that.
no-reading = I get no such reading from { $devices }.
no-sensor = I have no { $sense } sensor { $area ->
    [anywhere] to watch
   *[other] in the { $area }
}.
no-such-device = I don't know which device "{ $name }" is. Say it again with its whole name.

## What a trigger tells

past = { $side } { $limit }
news = { $devices } { $state ->
    [open] has opened
    [closed] has closed
    [on] has come on
    [off] has gone off
    [running] has started
    [stopped] has stopped
    [away] has left
    [detected] has detected something
    [pressed] was pressed
    [double] was pressed twice
    [hold] was held
   *[other] is { $state }
}
reminder = Remember to { $note }.
news-lasted = { $devices } has been { $state } for { $length }

## Listing and deleting

none = { $is_all ->
    [true] You have no triggers.
   *[false] You have no trigger like that.
}
count = { $count ->
    [one] There is one trigger.
   *[other] There are { $count } triggers.
}
delete-it = Shall I delete this one? { $trigger }
deleted = I've deleted this one: { $trigger }
delete-all = Shall I delete { $count } triggers?
deleted-all = I've deleted { $count } triggers.
too-many = There are { $count } of them. Which one? Name its devices.
option = Number { $number }: { $trigger }
which = { $list } Which one?

## The past

moment = { $time } { $day }
did = { $state ->
    [open] opened
    [closed] closed
    [on] came on
    [off] went off
    [running] started
    [stopped] stopped
    [home] came home
    [away] left
    [playing] started playing
    [detected] detected something
    [changed] changed
    [double] was pressed twice
    [hold] was held
   *[other] was { $state }
}
last = { $device } { did } at { $time }
found = { $device } was { $state } at { $time }, though it may have been so before
never-seen = I've been watching since { $time }, and have no record that { $devices } { did }.
not-watching = I have no record of that. I keep track only while `jarvis serve` is running.
silent = { $name } isn't answering
is-not = { $name } isn't { $state } just now
since-unknown = { $name } is { $state }, but I didn't see since when
lasted = { $name } has been { $state } for { $at_least ->
    [true] at least { $length }
   *[false] { $length }
}
with-gap = { $answer } But I wasn't watching for some time before { $time }, so I may have missed a change.
with-open-gap = { $answer } But I'm not watching now, so I may have missed a change.
