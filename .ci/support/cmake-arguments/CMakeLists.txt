# Calls idct_add_test() in each way. It is built beside a copy of the examples.
cmake_minimum_required(VERSION 3.20)
project(arguments C)
enable_testing()
find_package(idct REQUIRED)

set(FLAGS_FROM plain CACHE STRING "The target whose flags one of the sources gets")
set(quick --profile h263 --no-warnings)

foreach(kind STATIC MODULE OBJECT)
  add_library(vendor_${kind} ${kind} ../vendor_idct.c)
  # A value may be spelt like a keyword.
  target_compile_definitions(vendor_${kind} PRIVATE idct=CALL)
  idct_add_test(${kind} vendor_${kind} --symbol CALL ${quick})
endforeach()
idct_add_test(source ../vendor_idct.c --symbol CALL FLAGS_FROM vendor_STATIC "${quick}" -- -D STRICT)
idct_add_test(installed idct::idct builtin:fast CPUS host ${quick})

# A source is broken by each way in which a project can give a flag.
foreach(way IN ITEMS definition option usage)
  add_library(${way} STATIC ../vendor_idct.c)
  idct_add_test(${way} ../vendor_idct.c FLAGS_FROM ${way} ${quick})
  set_tests_properties(${way} PROPERTIES PASS_REGULAR_EXPRESSION "FAIL ${way}: main fail")
endforeach()
target_compile_definitions(definition PRIVATE TRUNCATE "TEXT=\"a b\"")
target_compile_options(option PRIVATE -Wall "$<$<COMPILE_LANGUAGE:C>:-DTRUNCATE>")
add_library(settings INTERFACE)
target_compile_definitions(settings INTERFACE TRUNCATE)
target_link_libraries(usage settings)
add_subdirectory(folder)

add_library(plain STATIC ../vendor_idct.c)
idct_add_test("every format" ../vendor_idct.c:idct FLAGS_FROM "${FLAGS_FROM}"
  FORMATS text json junit tap html markdown ${quick} BASELINE formats.json ${EXTRA})
idct_add_test(allowed builtin:annex-w PROFILE h263 STRICT ALLOW sparse overflow dc-bias)
set_tests_properties(allowed PROPERTIES PASS_REGULAR_EXPRESSION "PASS allowed: .* allowed warning")
idct_add_test(deep builtin:ideal BIT_DEPTH 10 ${quick})
set_tests_properties(deep PROPERTIES PASS_REGULAR_EXPRESSION "bit depth 10.*PASS deep: main pass")
