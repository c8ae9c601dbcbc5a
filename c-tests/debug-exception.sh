# A C++ exception passes from the debug callback through the library.
. "$(dirname "$0")/support/script.sh"
c++ -Wall -Wextra -Werror -Iinclude -o "$scratch/throwing" c-tests/programs/throwing-callback.cpp -L"$lib" -lGL
env LD_LIBRARY_PATH="$lib" "$scratch/throwing"
