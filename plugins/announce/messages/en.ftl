### What the person who announces hears.

ask-what = What should I announce?
announced = Announced.
