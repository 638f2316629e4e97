// Serves the C++ peers to the benchmark: peers MARISA_FILE TEXT_FILE FM_INDEX_FILE
//
// Each line of input names an operation and a file of queries, one a line. The reply is the sum of
// the digests of the answers, as `digest` in src/served.rs defines them.
#include <marisa.h>

#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <map>
#include <sdsl/suffix_arrays.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace {

using FmIndex = sdsl::csa_wt<sdsl::wt_huff<sdsl::rrr_vector<63>>, 32, 64>;

struct Queries {
  std::string text;
  std::vector<std::string_view> lines;
  // The id that marisa gives each line that is a key.
  std::vector<std::size_t> ids;
};

void load(const std::string& path, const marisa::Trie& trie, Queries& queries) {
  std::ifstream file(path, std::ios::binary);
  queries.text.assign(std::istreambuf_iterator<char>(file), {});
  marisa::Agent agent;
  for (std::string_view rest = queries.text; !rest.empty();) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(line.size() + 1);
    queries.lines.push_back(line);
    agent.set_query(line.data(), line.size());
    if (trie.lookup(agent)) queries.ids.push_back(agent.key().id());
  }
}

std::uint64_t digest(const marisa::Key& key) {
  if (key.length() == 0) return 1;
  return 1 + 2 * key.length() + (std::uint64_t{static_cast<unsigned char>(key[key.length() - 1])} << 24);
}

std::uint64_t run(const std::string& operation, const Queries& queries, const marisa::Trie& trie,
                  const FmIndex& index) {
  std::uint64_t sum = 0;
  marisa::Agent agent;
  auto each_line = [&](auto answer) {
    for (std::string_view line : queries.lines) {
      agent.set_query(line.data(), line.size());
      answer(line);
    }
  };
  if (operation == "lookup") {
    each_line([&](std::string_view) { sum += trie.lookup(agent); });
  } else if (operation == "reverse") {
    for (std::size_t id : queries.ids) {
      agent.set_query(id);
      trie.reverse_lookup(agent);
      sum += digest(agent.key());
    }
  } else if (operation == "predictive") {
    each_line([&](std::string_view) {
      while (trie.predictive_search(agent)) sum += digest(agent.key());
    });
  } else if (operation == "common-prefix") {
    each_line([&](std::string_view) {
      while (trie.common_prefix_search(agent)) sum += digest(agent.key());
    });
  } else if (operation == "count" || operation == "occurrences") {
    bool asks_only_whether = operation == "count";
    for (std::string_view line : queries.lines) {
      auto start = reinterpret_cast<const unsigned char*>(line.data());
      std::uint64_t occurrences = sdsl::count(index, start, start + line.size());
      sum += asks_only_whether ? occurrences > 0 : occurrences;
    }
  } else if (operation == "fm-size") {
    sum = sdsl::size_in_bytes(index);
  }
  return sum;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  marisa::Trie trie;
  trie.mmap(argv[1]);
  FmIndex index;
  std::map<std::string, Queries> files;
  for (std::string operation, path; std::cin >> operation >> std::ws && std::getline(std::cin, path);) {
    // Building the FM-index takes minutes, so it is made on demand and kept in its file.
    bool uses_index = operation == "count" || operation == "occurrences" || operation == "fm-size";
    bool needs_index = uses_index && index.empty();
    if (needs_index && (!std::ifstream(argv[3]) || !sdsl::load_from_file(index, argv[3]))) {
      sdsl::cache_config in_memory(true, "@");
      sdsl::construct(index, argv[2], in_memory, 1);
      sdsl::store_to_file(index, argv[3]);
    }
    auto [file, is_new] = files.try_emplace(path);
    if (is_new) load(path, trie, file->second);
    std::cout << run(operation, file->second, trie, index) << std::endl;
  }
}
