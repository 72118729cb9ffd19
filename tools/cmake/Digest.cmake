# Writes OUTPUT, a C++ string literal that changes with the contents of FILES.
set(digests "")
foreach(path IN LISTS FILES)
  file(SHA256 "${path}" digest)
  string(APPEND digests "${digest}")
endforeach()
string(SHA256 digest "${digests}")
file(WRITE "${OUTPUT}" "\"${digest}\"\n")
