// The entry point of every folder's test program.
#define BOOST_TEST_MODULE imexlab
#include <boost/test/unit_test.hpp>
