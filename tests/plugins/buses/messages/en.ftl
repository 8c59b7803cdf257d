which-stop = From which stop?
next = The bus leaves { $stop } in { $minutes ->
    [one] a minute
   *[other] { $minutes } minutes
}.
later = The one after
watching = Watch number { $count } is set.
unwatched = The watch is off.
coming = The { $route } is coming.
