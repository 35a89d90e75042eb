"""One module per question, each with its result type. Nothing here prints or writes."""
