#= Ascher, Ruuth
   and Spiteri =#
function tableau(T)
    Â = Rational{Int}[0      0     0    0     0
                      1//2   0     0    0     0
                      11//18 1//18 0    0     0
                      5//6  -5//6  1//2 0     0
                      1//4   7//4  3//4 -7//4 0]
    b̂ = Â[end, :]
    γ = 1 // 2
    A = @SMatrix [0 0 0 0 0; 0 γ 0 0 0; 0 1//6 γ 0 0; 0 -γ γ γ 0; 0 3γ -3γ γ γ]
    b = [0, 3, -3, 1, 1] ./ 2
    return (Â, b̂, A, b)
end
