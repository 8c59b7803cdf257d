### Arithmetic and units.

## Questions and refusals

ask-sum = What should I work out?
ask-from = From what unit?
ask-to = To what unit?
no-money = I can't convert money, since I have no exchange rates.
unclear = I didn't follow that sum. What should I work out?
no-previous = I have no result to go on from. What's the whole sum?
too-long = That sum is too long. Try it a part at a time.
unsupported = I can only do arithmetic, percentages, powers and roots.
division-by-zero = You can't divide by zero.
not-real = That has no answer among the real numbers.
too-big = That number is too big for me.
unknown-unit = I don't know the unit "{ $said }". Which unit do you mean?
needs-ingredient = That depends on what it is. Name it too, as in "cups of flour".
incompatible = I can't convert { $from } to { $to }: they measure different things.

## Results. Each is given a capital letter.

result = { $is_rough ->
    [true] { $sum } is about { $result }.
   *[false] { $sum } is { $result }.
}
result-in-percent = { $is_rough ->
    [true] { $sum } is about { $result } percent.
   *[false] { $sum } is { $result } percent.
}
result-alone = { $is_rough ->
    [true] That's about { $result }.
   *[false] That's { $result }.
}
converted-ingredient = { $given } of { ingredient } is about { $result }.

## The parts of a sum

negative = minus { $value }
scientific = { $digits } times 10 to the power of { $power }
percent = { $value } percent
factorial = { $value } factorial
average = the average of { $values }
plus = { $left } plus { $right }
minus = { $left } minus { $right }
times = { $left } times { $right }
over = { $left } divided by { $right }
modulo = { $left } modulo { $right }
of = { $left } of { $right }
share = { $left } out of { $right }
power = { $exponent ->
    [2] { $left } squared
    [3] { $left } cubed
   *[other] { $left } to the power of { $right }
}
root = { $degree ->
    [2] the square root of { $right }
    [3] the cube root of { $right }
   *[other] the { $ordinal } root of { $right }
}

## Units and ingredients

# $amount is $count in words.
measure = { $count ->
    [1] { $amount } { unit }
   *[other] { $amount } { units }
}
unit = { $unit ->
    [millimetre] millimetre
    [centimetre] centimetre
    [metre] metre
    [kilometre] kilometre
    [inch] inch
    [foot] foot
    [yard] yard
    [mile] mile
    [nautical-mile] nautical mile
    [light-year] light year
    [milligram] milligram
    [gram] gram
    [kilogram] kilogram
    [ounce] ounce
    [pound] pound
    [stone] stone
    [us-ton] US ton
    [imperial-ton] imperial ton
    [tonne] tonne
    [millilitre] millilitre
    [centilitre] centilitre
    [decilitre] decilitre
    [litre] litre
    [cubic-metre] cubic metre
    [cubic-inch] cubic inch
    [cubic-foot] cubic foot
    [teaspoon] teaspoon
    [tablespoon] tablespoon
    [cup] cup
    [metric-cup] metric cup
    [us-fluid-ounce] US fluid ounce
    [us-pint] US pint
    [us-quart] US quart
    [us-gallon] US gallon
    [imperial-fluid-ounce] imperial fluid ounce
    [imperial-pint] imperial pint
    [imperial-quart] imperial quart
    [imperial-gallon] imperial gallon
    [degree-celsius] degree Celsius
    [degree-fahrenheit] degree Fahrenheit
    [kelvin] kelvin
    [metre-per-second] metre per second
    [kilometre-per-hour] kilometre per hour
    [mile-per-hour] mile per hour
    [foot-per-second] foot per second
    [knot] knot
    [square-centimetre] square centimetre
    [square-metre] square metre
    [square-kilometre] square kilometre
    [square-inch] square inch
    [square-foot] square foot
    [square-yard] square yard
    [square-mile] square mile
    [acre] acre
    [hectare] hectare
    [millisecond] millisecond
    [second] second
    [minute] minute
    [hour] hour
    [day] day
    [week] week
    [fortnight] fortnight
    [month] month
    [year] year
    [leap-year] leap year
    [decade] decade
    [century] century
    [bit] bit
    [megabit] megabit
    [gigabit] gigabit
    [byte] byte
    [kilobyte] kilobyte
    [megabyte] megabyte
    [gigabyte] gigabyte
    [terabyte] terabyte
    [kibibyte] kibibyte
    [mebibyte] mebibyte
   *[gibibyte] gibibyte
}
units = { $unit ->
    [millimetre] millimetres
    [centimetre] centimetres
    [metre] metres
    [kilometre] kilometres
    [inch] inches
    [foot] feet
    [yard] yards
    [mile] miles
    [nautical-mile] nautical miles
    [light-year] light years
    [milligram] milligrams
    [gram] grams
    [kilogram] kilograms
    [ounce] ounces
    [pound] pounds
    [stone] stone
    [us-ton] US tons
    [imperial-ton] imperial tons
    [tonne] tonnes
    [millilitre] millilitres
    [centilitre] centilitres
    [decilitre] decilitres
    [litre] litres
    [cubic-metre] cubic metres
    [cubic-inch] cubic inches
    [cubic-foot] cubic feet
    [teaspoon] teaspoons
    [tablespoon] tablespoons
    [cup] cups
    [metric-cup] metric cups
    [us-fluid-ounce] US fluid ounces
    [us-pint] US pints
    [us-quart] US quarts
    [us-gallon] US gallons
    [imperial-fluid-ounce] imperial fluid ounces
    [imperial-pint] imperial pints
    [imperial-quart] imperial quarts
    [imperial-gallon] imperial gallons
    [degree-celsius] degrees Celsius
    [degree-fahrenheit] degrees Fahrenheit
    [kelvin] kelvin
    [metre-per-second] metres per second
    [kilometre-per-hour] kilometres per hour
    [mile-per-hour] miles per hour
    [foot-per-second] feet per second
    [knot] knots
    [square-centimetre] square centimetres
    [square-metre] square metres
    [square-kilometre] square kilometres
    [square-inch] square inches
    [square-foot] square feet
    [square-yard] square yards
    [square-mile] square miles
    [acre] acres
    [hectare] hectares
    [millisecond] milliseconds
    [second] seconds
    [minute] minutes
    [hour] hours
    [day] days
    [week] weeks
    [fortnight] fortnights
    [month] months
    [year] years
    [leap-year] leap years
    [decade] decades
    [century] centuries
    [bit] bits
    [megabit] megabits
    [gigabit] gigabits
    [byte] bytes
    [kilobyte] kilobytes
    [megabyte] megabytes
    [gigabyte] gigabytes
    [terabyte] terabytes
    [kibibyte] kibibytes
    [mebibyte] mebibytes
   *[gibibyte] gibibytes
}
ingredient = { $ingredient ->
    [brown-sugar] brown sugar
    [icing-sugar] icing sugar
    [powdered-sugar] powdered sugar
    [sugar] sugar
    [flour] flour
    [peanut-butter] peanut butter
    [butter] butter
    [water] water
    [milk] milk
    [cream] cream
    [oil] oil
    [honey] honey
    [rice] rice
    [oats] oats
    [cocoa] cocoa
   *[salt] salt
}
