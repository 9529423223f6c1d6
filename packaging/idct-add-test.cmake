# idct_add_test(<name> <library target or file>
#               [BASELINE <report.json>] [FORMATS <format>...]
#               [STRICT] [ALLOW <code>...] [ALLOW_INCOMPLETE] [PROFILE <profile>] [BIT_DEPTH <bits>]
#               [SYMBOL <name>] [INIT <name>] [SIGNATURE <signature>] [PERMUTATION <order>]
#               [LEVEL_SHIFT] [INPUT_SCALE <n>] [OUTPUT_SCALE <n>] [CALL <statement>]
#               [RUN_WITH <word>...] [TIMEOUT <seconds>]
#               [<argument of idct-runner check>...] [-- <compiler argument>...])
#
# A keyword is the option of the same name. FORMATS writes <name>.<extension> in the build folder.
# BASELINE adds the targets <name>-baseline, which stores it, and idct-baselines, which stores all.

cmake_policy(PUSH)
cmake_policy(VERSION 3.10...3.25)

# Sets `options`, `compiler_arguments`, `formats` and `baseline` from the arguments of the calling
# function. cmake_parse_arguments() would take the value in `--init INIT` for a keyword.
macro(_idct_read_arguments)
  set(flags STRICT ALLOW_INCOMPLETE LEVEL_SHIFT)
  set(lists ALLOW FORMATS RUN_WITH)
  set(values BASELINE PROFILE BIT_DEPTH SYMBOL INIT SIGNATURE PERMUTATION INPUT_SCALE OUTPUT_SCALE
    CALL TIMEOUT)
  set(bare "^--(strict|no-warnings|allow-incomplete|level-shift|quiet)$")
  foreach(variable IN ITEMS options compiler_arguments formats baseline emulator open missing last)
    set(${variable} "")
  endforeach()

  foreach(word IN LISTS words)
    if(NOT compiler_arguments STREQUAL "" OR word STREQUAL "--")
      list(APPEND compiler_arguments "${word}")
    elseif(last MATCHES "^--[^=]+$" AND NOT last MATCHES "${bare}" AND open STREQUAL "")
      list(APPEND options "${word}")
    elseif(missing AND (word IN_LIST flags OR word IN_LIST lists OR word IN_LIST values))
      break()
    elseif(word IN_LIST flags OR word IN_LIST lists OR word IN_LIST values)
      string(TOLOWER "--${word}" option)
      string(REPLACE "_" "-" option "${option}")
      if(word IN_LIST flags)
        list(APPEND options "${option}")
        set(open "")
      else()
        set(open "${word}")
        set(missing TRUE)
      endif()
    elseif(open STREQUAL "" OR (word MATCHES "^--" AND NOT missing))
      list(APPEND options "${word}")
      set(open "")
    else()
      set(missing FALSE)
      if(open MATCHES "^(PROFILE|PERMUTATION)$" AND word MATCHES "[./]"
         AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${word}")
        set(word "${CMAKE_CURRENT_SOURCE_DIR}/${word}")
      endif()
      if(open MATCHES "^BASELINE$")
        get_filename_component(baseline "${word}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_SOURCE_DIR}")
      elseif(open MATCHES "^FORMATS$")
        list(APPEND formats "${word}")
      elseif(open MATCHES "^RUN_WITH$")
        list(APPEND emulator "${word}")
      else()
        list(APPEND options "${option}=${word}")
      endif()
      if(open IN_LIST values)
        set(open "")
      endif()
    endif()
    set(last "${word}")
  endforeach()
  if(missing)
    message(FATAL_ERROR "idct_add_test: ${open} needs a value.")
  endif()
endmacro()

# Sets `result` to the path of a library target's code, or of a source file.
function(_idct_locate result name subject)
  if(TARGET "${subject}")
    get_target_property(type "${subject}" TYPE)
    if(type STREQUAL "OBJECT_LIBRARY")
      add_library("${name}-objects" STATIC "$<TARGET_OBJECTS:${subject}>")
      set(subject "${name}-objects")
    elseif(NOT type MATCHES "^(SHARED|MODULE|STATIC|UNKNOWN)_LIBRARY$")
      message(FATAL_ERROR "idct_add_test: ${subject} is an ${type}, not a library with code.")
    endif()
    set(subject "$<TARGET_FILE:${subject}>")
  elseif(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${subject}")
    set(subject "${CMAKE_CURRENT_SOURCE_DIR}/${subject}")
  elseif(subject MATCHES "^([^:,]+\\.[A-Za-z]+)[:,]")
    if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${CMAKE_MATCH_1}")
      set(subject "${CMAKE_CURRENT_SOURCE_DIR}/${subject}")
    endif()
  endif()
  set(${result} "${subject}" PARENT_SCOPE)
endfunction()

function(idct_add_test name subject)
  if(NOT TARGET idct::runner)
    message(FATAL_ERROR "idct_add_test: idct-runner was not found. Set IDCT_RUNNER to its path.")
  endif()

  # A quoted list is several arguments, but a statement keeps its semicolons. A command of a
  # build target cannot hold a line break.
  set(words "")
  set(last "")
  set(index 2)
  while(index LESS ARGC)
    set(word "${ARGV${index}}")
    if(last MATCHES "^(CALL|--call)$" OR word MATCHES "^--call=")
      string(REPLACE ";" "$<SEMICOLON>" word "${word}")
      string(REGEX REPLACE "[\r\n]+" " " word "${word}")
    endif()
    list(APPEND words ${word})
    set(last "${word}")
    math(EXPR index "${index} + 1")
  endwhile()
  _idct_read_arguments()

  string(REGEX REPLACE "[^A-Za-z0-9_.+-]" "_" stem "${name}")
  _idct_locate(path "${stem}" "${subject}")
  set(check "$<TARGET_FILE:idct::runner>" check "${path}" ${options})

  # A path changes with the build folder, and a baseline needs a name that does not.
  if(NOT ";${options}" MATCHES ";--name[;=]")
    if(TARGET "${subject}")
      list(APPEND check "--name=${subject}")
    else()
      list(APPEND check "--name=${name}")
    endif()
  endif()

  list(LENGTH emulator count)
  if(count GREATER 1)
    string(REPLACE "'" "'\\''" emulator "${emulator}")
    string(REPLACE ";" "' '" emulator "'${emulator}'")
  endif()
  if(count GREATER 0)
    list(APPEND check "--run-with=${emulator}")
    if(CMAKE_CROSSCOMPILING)
      set(compilers "")
      foreach(pair IN ITEMS "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}")
        if(NOT pair MATCHES "=$")
          list(APPEND compilers "${pair}")
        endif()
      endforeach()
      set(check "${CMAKE_COMMAND}" -E env ${compilers} ${check})
    endif()
  endif()

  set(gate "")
  foreach(format IN LISTS formats)
    set(extension "${format}")
    foreach(pair IN ITEMS text=txt junit=xml markdown=md)
      if(pair MATCHES "^(.*)=(.*)$" AND format STREQUAL CMAKE_MATCH_1)
        set(extension "${CMAKE_MATCH_2}")
      endif()
    endforeach()
    if(NOT extension MATCHES "^(txt|json|xml|tap|html|md)$")
      message(FATAL_ERROR "idct_add_test: ${format} is not text, json, junit, tap, html or markdown.")
    endif()
    list(APPEND gate --also "${CMAKE_CURRENT_BINARY_DIR}/${stem}.${extension}")
  endforeach()

  if(NOT baseline STREQUAL "")
    list(APPEND gate --baseline "${baseline}")
    # The stored file is replaced only by the report of a check that passed.
    set(candidate "${CMAKE_CURRENT_BINARY_DIR}/${stem}-candidate.json")
    add_custom_target("${stem}-baseline"
      COMMAND ${check} --also "${candidate}" ${compiler_arguments}
      COMMAND "${CMAKE_COMMAND}" -E copy "${candidate}" "${baseline}"
      COMMENT "Storing ${baseline}"
      VERBATIM)
    if(NOT TARGET idct-baselines)
      add_custom_target(idct-baselines)
    endif()
    add_dependencies(idct-baselines "${stem}-baseline")
  endif()

  add_test(NAME "${name}" COMMAND ${check} ${gate} ${compiler_arguments})
endfunction()

cmake_policy(POP)
