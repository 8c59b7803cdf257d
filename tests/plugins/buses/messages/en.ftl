which-stop = From which stop?
next = The bus leaves { $stop } in { $minutes ->
    [one] a minute
   *[other] { $minutes } minutes
}.
later = The one after
watching = Watch number { $count } is set.
unwatched = The watch is off.
coming = The { $route } is coming.
trips = Trips
trips-of = Trips of { $person }
no-trips = No trips yet.
add = Add
where = Where to?
minutes = In how many minutes?
added = Added by { $role }.
too-soon = That bus has left.
remind = Remind me
reminded = I will.
leave = Leave for { $stop }.
gone = Gone
removed = The trip to { $stop } is off.
restored = The trip to { $stop } is back.
stops-found = The service has { $count ->
    [one] one stop
   *[other] { $count } stops
}.
