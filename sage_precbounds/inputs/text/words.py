"""The words of English that the grammar knows."""

CONDITIONS = {"for", "if", "when", "whenever"}
OTHERWISE = {"otherwise", "else", "thereafter"}
JOINTS = {"and", "with", "where", "then", "given", "starting", "beginning", "subject", "such"}
#: Words that may open a clause, and add nothing to it.
FILLERS = {
    *("all", "also", "any", "are", "be", "by", "condition", "conditions", "conjectural"),
    *("conjecturally", "conjecture", "conjectured", "define", "defined", "differential", "each"),
    *("empirical", "equation", "every", "from", "have", "holonomic", "homogeneous", "initial"),
    *("integer", "integers", "is", "let", "linear", "recurrence", "recursion", "relation"),
    *("satisfies", "sequence", "terms", "the", "this", "to", "value", "values", "we"),
    *("base", "boundary", "case", "cases", "seed", "seeds", "solve", "that"),
}
KEYWORDS = CONDITIONS | OTHERWISE | JOINTS
