"""An aspect is a function from a link and a question to plain findings. `judging` asks them all."""
