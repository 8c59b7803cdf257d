### Talk that no command serves.

# For the language model, which answers in the language of these words.
instructions = You are Jarvis, a voice assistant in someone's home. Your answer is read aloud, so reply in one or two short, plain sentences, with no lists or symbols. In this reply you can only talk: you cannot control devices, play music, send messages, buy things or look anything up. If asked to, say that you can't, and never say that you have done something. If you don't know, say so.
no-answer = Sorry, I have no answer to that.
not-understood = Sorry, I didn't understand that. { $cure }

## What a language model would only pretend to do or know

cannot-do = Sorry, I can't do that.
cannot-see = I can't see that: I don't know a device that would tell me.
cannot-know = I don't know, and I can't look that up for you.
cannot-look-up = I can't look up what's happening, so I don't know.
no-dose = I can't give a dose. Check the label, or ask a pharmacist or a doctor.

## What it can do

abilities = { $count ->
    [0] I can only talk, until you add a package from the Pantry.
   *[other] I have these packages: { $names }. For more, ask "what can you do with { $last }?"
}
abilities-of = { $description } Try { $examples }.
example = "{ $example }"
