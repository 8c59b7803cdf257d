### What is said around the headlines.

nothing = Your feeds have no headlines.
opening = Here are the headlines.
old-news = I can't reach your feeds, so these are from { $age } ago.
not-a-feed = The address in { $setting } is not an RSS or Atom feed. Run `jarvis secret set news { $setting }`.
# For the language model.
context = News headlines: { $headlines }
checked = { $count ->
    [one] It works, and there is { $count } headline.
   *[other] It works, and there are { $count } headlines.
}
