"""From test results to marks: facts, rule files, clingo, and proofs."""
