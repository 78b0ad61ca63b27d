% The exact mode (--exact): guess a mark for every end, with all the other rules as constraints.
% Python reports the marks that are common to all answers.
%
% In:  end(E), conflict(E)
% Out: arrow(E, exact), tail(E, exact)

#program exact.

% In the true model each end is an arrowhead or a tail.
{ guessed_tail(End) } :- end(End).
tail(End, exact) :- guessed_tail(End).
arrow(End, exact) :- end(End), not guessed_tail(End).

% A guess from which the rules derive the other mark is wrong.
:- conflict(_).
