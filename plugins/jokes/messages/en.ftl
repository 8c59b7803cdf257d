### The jokes, and the words around them.

another = Another one
instead = I don't know one about that, but here's another. { $joke }
# Each line has a joke's topics, a bar, and the joke. A language may have any number of its own.
jokes =
    animal pet cat | I offered to open the door for the cat. She said she'd like it open, closed, and open again, and then she'd think about it.
    animal pet dog | The dog has applied for a job at the bank. He has years of experience with branches, and he's already buried the deposits.
    animal snail | The snail sold his house last spring. The move is going terribly, because it keeps following him.
    animal bird owl | The owl quit the quiz team. She only ever had the one question.
    animal fish | The goldfish has written a memoir. Chapter one is called A Castle. So is chapter two.
    animal sheep sleep | I asked the sheep what they count to fall asleep. They said they'd tried it, but they always came up one short.
    food bread cooking | My sourdough starter has asked for a promotion. It says it's been a starter for six years.
    food vegetable cooking | The onion went to therapy. It was a great success, though the therapist hasn't stopped crying.
    food tea kitchen | The kettle and I had an argument. It let off some steam, and now it says I never watch it anyway.
    food pasta cooking | There are two amounts of spaghetti you can cook: not enough, and enough for the street.
    food cheese | The cheddar won't play with the other cheeses any more. It says it's too mature.
    computer nerd geek programming programmer technology | A programmer's shopping list has three items: item zero, item one, and a nagging feeling.
    computer nerd geek technology | The printer says it's out of blue. I said the page is black and white. It said it's more of a mood.
    computer nerd geek technology robot | The robot vacuum wanted to see the world. So far it has seen one chair leg from forty angles.
    computer nerd geek technology internet | I asked the router where it sees itself in five years. It said, turned off and on again.
    math maths nerd geek number school | Zero was asked what it brings to the team. It said nothing, but stand me behind you and you'll look ten times better.
    math maths nerd geek school | The circle was thrown out of the debating club. Everyone could see where its argument was going.
    science physics nerd geek | Gravity gave a talk at the library. It wasn't uplifting, but it drew a crowd.
    science space moon | The moon has joined a gym. It loses everything in two weeks, and then puts it all back on.
    weather | The fog was supposed to give a speech this morning, but it wanted to wait until things were clearer.
    weather snow winter christmas | The snowman doesn't make plans for spring. He says he'd rather stay fluid.
    home house sarcastic | I turned off the lights to save energy. It worked. I haven't moved since.
    home house laundry | The washing machine runs a dating service for socks. Everyone leaves single.
    time work sarcastic | My alarm clock and I want the same things in life. Just at very different times.
    music | The triangle player has been asked to tour. She's waiting for the right moment.
    sport football soccer | The goalkeeper is no fun to shop with. All he talks about is how much he's saved.
    knock | Knock knock. Who's there? Thermos. Thermos who? Thermos be a doorbell here somewhere.
    knock | Knock knock. Who's there? Your voice assistant. Your voice assistant who? Sorry, I didn't catch that.
