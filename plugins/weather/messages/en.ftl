### The weather and the forecast.

## Questions and failures

where-is-home = Which town or city are you in?
no-history = I only have the forecast, not past weather.
too-far = The forecast only goes about two weeks ahead.
not-found = I can't find a place called { $name }. Which town or city is it near?
remembered = I'll remember that you're in { $name }.
remembered-with-region = I'll remember that you're in { $name }, { $region }.
checked-nowhere = I'll ask where you are when you first ask about the weather.
unreachable = I can't reach the weather service. { $cause }
refused = The weather service answered with error { $status }. { $reason }
refused-without-reason = The weather service answered with error { $status }. Try again later.
garbled = The weather service's answer made no sense. Check the { $setting } setting.

## Parts of a report. $warmth is degrees or high-and-low, and $when is a day or one of the next two.

at = at { $time } { $day }
rest-of-today = for the rest of today
below-zero = minus { $amount }
degrees = { $amount } degrees
high-and-low = a high of { $high } and a low of { $low }
speed = { $is_metric ->
    [true] { $amount } kilometres an hour
   *[false] { $amount } miles an hour
}
sky = { $sky ->
    [clear] clear
    [mostly-clear] mostly clear
    [partly-cloudy] partly cloudy
    [overcast] overcast
    [foggy] foggy
    [drizzly] drizzly
    [icy-with-freezing-rain] icy with freezing rain
    [rainy] rainy
    [very-wet] very wet
    [snowy] snowy
    [snowing-heavily] snowing heavily
    [showery] showery
   *[stormy-with-thunder] stormy with thunder
}
what = { $what ->
    [sunshine] sunshine
    [snow] snow
   *[rain] rain
}
event = { $event ->
    [sunrise] sunrise
   *[sunset] sunset
}
depth = { $is_metric ->
    [true] { $count ->
        [one] { $count } centimetre
       *[other] { $count } centimetres
    }
   *[false] { $count ->
        [one] { $count } inch
       *[other] { $count } inches
    }
}

## A report's sentences are given their capital letters afterwards, since the first may follow this.

in-place = in { $place }, { $report }

## Now

now = it's { $warmth }.
now-with-sky = it's { $warmth } and { sky }.
now-with-feel = it's { $warmth }, and feels like { $feel }.
today = today has { $warmth }.
raining-now = it's raining now.
snowing-now = it's snowing now.
wind-now = the wind is { $speed }.
wind-peak = today's strongest is { $speed }.
humidity-now = the humidity is { $percent } percent.

## An hour or a day

outlook = expect { $warmth } { $when }.
outlook-with-sky = { $is_day ->
    [true] { $when } it will be { sky }, with { $warmth }.
   *[false] { $when } it will be { sky } and { $warmth }.
}
chance = the chance of { what } is { $percent } percent.
odds = { $is_likely ->
    [true] { what } is likely { $when }: the chance is { $percent } percent.
   *[false] { what } is possible { $when }: the chance is { $percent } percent.
}
some-rain = there may be some rain { $when }.
night-rain = no rain is expected in the daytime { $when }, but there may be some at night.
no-rain = no rain is expected { $when }.
snow = { $count ->
    [0] snow is expected { $when }.
   *[other] snow is expected { $when }, about { depth }.
}
no-snow = no snow is expected { $when }.
wind = the wind { $when } will reach { $speed }.
humidity = the humidity { $when } will be about { $percent } percent.
sun-time = { $is_past ->
    [true] { event } { $when } was at { $time }.
   *[false] { event } { $when } is at { $time }.
}
no-sun-time = there's no { event } { $when }.

## Four days or more

on-no-day = no { what } is expected in those { $total } days.
only-at-night = in those { $total } days, rain is expected only at night.
on-few-days = { what } is likely { $days }.
on-many-days = { what } is likely on { $count } of those { $total } days.
highs-around = highs will be around { $most } degrees.
highs-between = highs will range from { $least } to { $most } degrees.
windiest = the strongest wind will be { $speed } { $day }.
most-humid = it will be most humid { $day }, at { $percent } percent.
