// Prints the keys of a dictionary that a misspelt word may stand for, each with its distance.
//
//   c++ -std=c++17 suggest.cpp $(pkg-config --cflags --libs colex) -o suggest
//   ./suggest rivers.colex danbue

#include <colex.h>

#include <iostream>
#include <memory>
#include <stdexcept>
#include <string_view>

namespace {

// Throws after an error, and otherwise tells whether something was found.
bool check(colex_status status) {
  if (status < 0) throw std::runtime_error(colex_last_error());
  return status == COLEX_OK;
}

struct Free {
  void operator()(colex_dictionary *dictionary) const { colex_dictionary_free(dictionary); }
  void operator()(colex_iterator *iterator) const { colex_iterator_free(iterator); }
};

std::unique_ptr<colex_dictionary, Free> open_dictionary(const char *path) {
  colex_dictionary *dictionary;
  check(colex_open(path, 0, &dictionary));
  return {dictionary, Free()};
}

std::unique_ptr<colex_iterator, Free> suggest(const colex_dictionary &words, std::string_view word) {
  colex_iterator *iterator;
  check(colex_suggest(&words, word.data(), word.size(), 2, COLEX_IGNORE_CASE, &iterator));
  return {iterator, Free()};
}

}  // namespace

int main(int argc, char **argv) try {
  if (argc != 3) throw std::runtime_error("usage: suggest FILE WORD");
  auto suggestions = suggest(*open_dictionary(argv[1]), argv[2]);
  colex_entry entry;
  for (int shown = 0; shown < 10 && check(colex_next(suggestions.get(), &entry)); shown++) {
    std::cout << std::string_view(entry.key, entry.key_len) << ' ' << entry.distance << '\n';
  }
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
