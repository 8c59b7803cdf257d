### The time and the date, here and elsewhere.

## Questions

until-when = Until when?
compared-with = Between here and where?
unknown-place = I don't know the time zone of { $name }. Which country or big city is it near?

## Now. $day is a weekday, alone or with its date.

weekday-and-date = { $weekday }, { $date }
time = { $has_day ->
    [true] It's { $time } on { $day }.
   *[false] It's { $time }.
}
time-there = { $has_day ->
    [true] It's { $time } on { $day } in { $place }.
   *[false] It's { $time } in { $place }.
}
today = It's { $day }, { $year }.
today-there = It's { $day }, { $year } in { $place }.
year = { $is_today ->
    [true] It's { $year }.
   *[false] That's in { $year }.
}

## Other times

time-then = That's { $time } { $day }.
near-day = That's { $day }.
later-day = { $days ->
    [1] Tomorrow is { $day }.
   *[other] That's { $day }.
}
earlier-day = { $days ->
    [1] Yesterday was { $day }.
   *[other] That was { $day }.
}
time-until = That's in { $away }.
time-since = That was { $away } ago.
days-until = It's { $away } until { $date }.
days-since = { $date } was { $away } ago.
weeks = { $count ->
    [one] { $count } week
   *[other] { $count } weeks
}

## Zones

utc-offset = { $is_behind ->
    [true] UTC minus { $offset }
   *[false] UTC plus { $offset }
}
several-zones = { $name } has more than one time zone.
here = here
in-place = in { $place }
# $from and $to are each one of the two above.
conversion = { $days ->
    [-1] { $said } { $from } is { $there } the day before { $to }.
    [1] { $said } { $from } is { $there } the next day { $to }.
   *[0] { $said } { $from } is { $there } { $to }.
}

## Differences between zones. Each is given a capital letter and a full stop.

difference = { $sign ->
    [0] { $place } is on the same time as { $other }
    [-1] { $place } is { $gap } behind { $other }
   *[1] { $place } is { $gap } ahead of { $other }
}
difference-from-home = { $sign ->
    [0] { $place } is on the same time as you
    [-1] { $place } is { $gap } behind you
   *[1] { $place } is { $gap } ahead of you
}
difference-of-home = { $sign ->
    [0] you are on the same time as { $other }
    [-1] you are { $gap } behind { $other }
   *[1] you are { $gap } ahead of { $other }
}
home-zone = { $sign ->
    [0] you're on { $city } time, on the same time as UTC
    [-1] you're on { $city } time, { $gap } behind UTC
   *[1] you're on { $city } time, { $gap } ahead of UTC
}
home-offset = { $sign ->
    [0] you're on the same time as UTC
    [-1] you're { $gap } behind UTC
   *[1] you're { $gap } ahead of UTC
}
