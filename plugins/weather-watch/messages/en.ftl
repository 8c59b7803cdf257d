### Warnings of severe weather.

hazard = { $hazard ->
    [thunderstorms] thunderstorms
    [freezing-rain] freezing rain
    [heavy-snow] heavy snow
    [very-heavy-rain] very heavy rain
    [damaging-wind] damaging wind
    [extreme-heat] extreme heat
   *[extreme-cold] extreme cold
}
# It names no hour: a forecast that shifts a little must not be announced again.
warning = Weather warning: expect { hazard } within the next { $hours } hours.
bad-coordinates = COORDINATES must be a latitude and a longitude, such as 43.66, -70.26. Run `jarvis secret set weather-watch COORDINATES`.
garbled = The weather server's answer is no forecast. Check FORECAST_URL.

## For the language model

none-forecast = No severe weather is forecast for the next { $hours } hours.
forecast = Severe weather is forecast: { $hazards }.
hazard-from = { hazard } from { $time }
