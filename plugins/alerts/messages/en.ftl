### What is said around the alerts.

you-have = { $count ->
    [0] You have no alerts.
    [one] You have { $count } alert.
   *[other] You have { $count } alerts.
}
no-more = That's all of them.
