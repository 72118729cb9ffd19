function s = scheme()
%{
  A = [9 9; 9 9];
%}
g = 1 - sqrt(2)/2;
s.Aex = zeros(2);  s.Aex(2,1) = 1;
s.Aim = [g, 1 - 2*g
         0, g]';
s.b = 0.5*[1; 1];
end
