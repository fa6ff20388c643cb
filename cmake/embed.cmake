# Writes the FILES, which are relative to the working folder, to OUTPUT as a TABLE of src/base/built_in.h.
set(code "#include \"base/built_in.h\"\n\nconst BuiltInFile ${TABLE}[] = {\n")
foreach(name IN LISTS FILES)
  file(SIZE ${name} size)
  file(READ ${name} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND code "  {\"${name}\", \"${bytes}\", ${size}},\n")
endforeach()
file(WRITE ${OUTPUT} "${code}  {0},\n};\n")
