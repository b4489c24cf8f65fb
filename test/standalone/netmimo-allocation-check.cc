// SPDX-License-Identifier: GPL-2.0-only

// Fails if the exact engine allocates once it has seen a transmission's size. It replaces glibc's
// malloc, which is why it cannot be a suite among those of other modules.

#include "ns3/netmimo-helper.h"
#include "ns3/uinteger.h"

#include <cstdlib>
#include <iostream>
#include <tuple>

using namespace ns3;
using namespace ns3::netmimo;

namespace
{
size_t g_allocations = 0;
}

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
// NOLINTNEXTLINE(bugprone-reserved-identifier): glibc's name for its own malloc
extern "C" void* __libc_malloc(size_t size);

extern "C" void*
malloc(size_t size) noexcept
{
    ++g_allocations;
    return __libc_malloc(size);
}
#endif

int
main()
{
    constexpr int skipped = 77;
    const NetMimoHelper mimo{HexLayoutHelper(21)};
    const auto engine = ObjectFactory("ns3::netmimo::ExactLinkEngine").Create<LinkEngine>();
    if (g_allocations == 0)
    {
        std::cout << "This build cannot count allocations\n";
        return skipped;
    }

    const std::tuple<Scheme, uint32_t, uint32_t> cases[] = {{{1, 1, 0, 1}, 21, 50},
                                                            {{1, 1, 1, 1}, 42, 500},
                                                            {{3, 3, 1, 1}, 36, 50},
                                                            {{1, 3, 7, 3}, 9, 50}};
    for (const auto& [scheme, load, antennas] : cases)
    {
        const BinModel bin(mimo.GetSystemModel(), {1200, 520}, scheme);
        const GainTable gains = bin.GetGains(load / 3);
        const Transmission transmission = bin.MakeTransmissions(load).front();
        engine->Evaluate(transmission, gains, antennas);
        const size_t before = g_allocations;
        for (int block = 0; block < 3; ++block)
        {
            engine->Evaluate(transmission, gains, antennas);
        }
        if (const size_t made = g_allocations - before; made > 0)
        {
            std::cout << scheme << " made " << made << " allocations in three blocks\n";
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
