% RBO, relational bivariate orientation (Maier et al. 2013).
%
% A and C are the same attribute on different rows, as in
%   [User].x - [User, Reacts, Post].y - [User, Reacts, Post, Reacts, User].x
% so a single dependency can be oriented by itself.
%
% In:  collider(A, B, C), non_collider(A, B, C), class(A, Class), sole(A, B, E)
% Out: arrow_at(B, A, rbo), tail_at(B, A, rbo), causes(Cause, Effect, rbo)

% B is a common effect.
arrow_at(B, A, rbo) :- collider(A, B, C), class(A, Class), class(C, Class).

% B is an ancestor of A or of C. Either way its attribute causes theirs.
causes(Cause, Effect, rbo) :-
    non_collider(A, B, C), class(A, Effect), class(C, Effect), class(B, Cause), Cause != Effect.

% So neither A nor C is an ancestor of B.
arrow_at(A, B, rbo) :- non_collider(A, B, C), class(A, Class), class(C, Class).

% Where both edges are one dependency, B is a common cause.
tail_at(B, A, rbo) :- non_collider(A, B, C), sole(B, A, End), sole(B, C, End).
