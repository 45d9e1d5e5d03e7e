"""Why an answer is what it is: the problem solved again with one item or one rule changed."""
