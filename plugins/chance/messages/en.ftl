### A coin, dice and a number.

side = { $is_heads ->
    [true] heads
   *[false] tails
}
rolled = { $count ->
    [1] I rolled { $each }.
   *[other] I rolled { $each }, which makes { $total }.
}
picked = { $number }.
bad-count = I can do from 1 to { $most } at a time. How many?
bad-sides = A die can have from 2 to { $most } sides. How many?
