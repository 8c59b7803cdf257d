### Lists. $name is a list's name, and $removal is delete or clear.

## Questions and refusals

add-what = What should I add?
remove-what = What should I take off?
called-what = What should the list be called?
ask-list = Which list?
name-too-long = That name is too long. What should the list be called?
too-many-lists = There are { $most } lists already, which is as many as I can keep. Delete one first.
too-wordy = That's too much to add at once. Try a few things at a time.
nothing-pending = There's no list waiting to be deleted.
which-list = Which list: { $names }?
which-item = Which one: { $items }?
full = Your { $name } list is full, at { $most } items. Take something off first.

## Adding and removing items

added = { $is_new ->
    [true] Added { $added } to a new { $name } list.
   *[false] Added { $added } to your { $name } list.
}
added-some = { added } It already had { $had }.
had-all = Your { $name } list already has { $had }.
removed = Took { $removed } off your { $name } list.
removed-some = { removed } I can't find { $absent }.
removed-none = I can't find { $absent } on your { $name } list.
items-back = Put { $items } back on your { $name } list.
list-back = Your { $name } list is back as it was.
on-no-list = I can't find { $item } on any list.

## Reading out

all-lists = { $count ->
    [0] You have no lists yet.
    [one] You have { $count } list: { $names }.
   *[other] You have { $count } lists: { $names }.
}
no-list = There's no { $name } list. { all-lists }
# It is given a full stop unless the last item brings its own.
contents = { $count ->
    [0] Your { $name } list is empty.
    [one] Your { $name } list has { $count } item: { $items }
   *[other] Your { $name } list has { $count } items: { $items }
}
say-more = Say "more" for the other { $count }.
no-more = That's everything.
has = Yes, your { $name } list has { $items }.
lacks = No, I can't find { $item } on your { $name } list.

## Whole lists

created = { $is_new ->
    [true] Created your { $name } list.
   *[false] Your { $name } list already exists.
}
confirm-removal = { $count ->
    [one] Your { $name } list has { $count } item.
   *[other] Your { $name } list has { $count } items.
} { $removal ->
    [clear] Clear it?
   *[delete] Delete it?
}
removal-button = { $removal ->
    [clear] Clear
   *[delete] Delete
}
removal-done = { $removal ->
    [clear] Your { $name } list is now empty.
   *[delete] Deleted your { $name } list.
}

## On the phone

card-empty = Nothing on it.
card-item = Add an item
card-add = Add
card-tick = Tick off
card-delete = Delete list
card-more = More lists
card-new = New list
card-name = Name
card-gone = That is no longer there.
card-too-long = That is too long for one item.
