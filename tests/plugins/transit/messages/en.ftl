which-route = Which route shall I look up?
