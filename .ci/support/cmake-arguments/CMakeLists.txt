# Calls idct_add_test() in each way. It is built beside a copy of the examples.
cmake_minimum_required(VERSION 3.20)
project(arguments C)
enable_testing()
find_package(idct REQUIRED)

set(quick --profile h263 --no-warnings)

foreach(kind STATIC MODULE OBJECT)
  add_library(vendor_${kind} ${kind} ../vendor_idct.c)
  # A value may be spelt like a keyword.
  target_compile_definitions(vendor_${kind} PRIVATE idct=CALL)
  idct_add_test(${kind} vendor_${kind} --symbol CALL ${quick})
endforeach()
idct_add_test(source ../vendor_idct.c "${quick}" -- -D STRICT)
idct_add_test(installed idct::idct builtin:fast ${quick})
idct_add_test(broken ../vendor_idct.c ${quick} -- -DTRUNCATE)
set_tests_properties(broken PROPERTIES PASS_REGULAR_EXPRESSION "FAIL broken: main fail")

idct_add_test("every format" ../vendor_idct.c:idct
  FORMATS text json junit tap html markdown ${quick} BASELINE formats.json ${EXTRA})
idct_add_test(allowed builtin:annex-w PROFILE h263 STRICT ALLOW sparse overflow dc-bias)
set_tests_properties(allowed PROPERTIES PASS_REGULAR_EXPRESSION "PASS allowed: .* allowed warning")
idct_add_test(deep builtin:ideal BIT_DEPTH 10 ${quick})
set_tests_properties(deep PROPERTIES PASS_REGULAR_EXPRESSION "bit depth 10.*PASS deep: main pass")
