% Acyclicity of the attribute classes.
%
% What is learnt on one path about two attributes holds on every path between them:
% if one causes the other, the other causes it nowhere.
%
% In:  opposite(E, F), attribute_of(E, Class), class(A, Class), tail(E), arrow(E), tail_at(A, B, Rule),
%      causes(Cause, Effect, Rule), selection_bias
% Out: causes(Cause, Effect), joins(E, Class, Other), arrow(E, acyclicity)

#defined causes/3.
#defined selection_bias/0.

% joins(End, Class, Other): End lies at Class, on a dependency with Other.
joins(End, Class, Other) :- attribute_of(End, Class), opposite(End, Far), attribute_of(Far, Other).

% Under selection bias a tail may mean "causes selection", but not on a class that has an arrowhead.
unselected(Class) :- attribute_of(_, Class), not selection_bias.
unselected(Class) :- selection_bias, arrow(End), attribute_of(End, Class).

% A tail makes one class a cause of another, even on an edge that several dependencies share.
causes(Cause, Effect) :- tail(End), joins(End, Cause, Effect), unselected(Cause).
causes(Cause, Effect) :- tail_at(A, B, _), class(A, Cause), class(B, Effect), unselected(Cause).
causes(Cause, Effect) :- causes(Cause, Effect, _).

% Causes are transitive.
precedes(Cause, Effect) :- causes(Cause, Effect).
precedes(Cause, Effect) :- precedes(Cause, Middle), causes(Middle, Effect).

% No effect is an ancestor of its cause.
arrow(End, acyclicity) :- precedes(Cause, Effect), joins(End, Effect, Cause).

% No attribute is an ancestor of itself, on any path.
arrow(End, acyclicity) :- joins(End, Class, Class).
