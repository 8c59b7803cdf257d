### Spelling.

which-word = Which word?
bad-length = I can spell up to { $most } letters. Which word?
spelled = { $word } is spelled { $letters }.
space = space
hyphen = hyphen
apostrophe = apostrophe
