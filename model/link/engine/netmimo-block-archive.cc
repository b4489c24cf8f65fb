// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-block-archive.h"

#include "../../numerics/netmimo-keyed-random.h"

#include <cmath>

namespace ns3::netmimo
{

uint32_t
BlockArchive::Plan(Entry& entry, uint32_t blocks, uint32_t pending)
{
    // A user's mean then errs by half of its spread over the fourth root of the uses.
    constexpr double perRoot = 4;
    constexpr uint64_t most = 1024;
    constexpr uint64_t batch = 8; // As the exact engine's tasks
    entry.uses += blocks;
    m_uses += blocks;
    // The errors of different transmissions average out, so these share that sample by their uses.
    // Each still gets enough for a call without any block twice, once it has been used that much.
    const double share = perRoot * entry.uses / std::sqrt(std::max<uint64_t>(m_uses, 1));
    const double ofCall = std::min<double>(perRoot * std::sqrt(entry.uses), blocks + 1);
    const uint64_t wanted =
        std::min(static_cast<uint64_t>(std::ceil(std::max(share, ofCall) / batch)) * batch, most);
    const uint64_t kept = entry.CountKept() + pending;
    return kept < wanted ? std::min<uint64_t>(wanted - kept, blocks) : 0;
}

void
BlockArchive::Entry::Keep(const SinrParts* parts, uint32_t blocks)
{
    for (std::vector<SinrParts>& ofStream : samples)
    {
        ofStream.insert(ofStream.end(), parts, parts + blocks);
        parts += blocks;
    }
}

void
BlockArchive::Entry::Draw(uint32_t fresh, uint32_t blocks, uint64_t key, SinrParts* parts) const
{
    // Blocks that differ are independent, which those drawn with replacement would not be.
    const size_t kept = CountKept();
    const size_t pool = kept >= blocks ? kept - fresh : kept;
    const size_t start = fresh < blocks ? KeyedRandom(key).DrawBelow(pool) : 0;
    for (const std::vector<SinrParts>& ofStream : samples)
    {
        parts = std::copy(ofStream.end() - fresh, ofStream.end(), parts);
        for (size_t left = blocks - fresh, first = start; left > 0; first = 0)
        {
            const size_t count = std::min(left, pool - first);
            parts = std::copy_n(ofStream.begin() + first, count, parts);
            left -= count;
        }
    }
}

void
BlockArchive::StartCall()
{
    constexpr size_t mostEntries = 512;
    constexpr size_t mostBytes = 128e6;
    size_t bytes = 0;
    size_t count = 0;
    m_uses = 0;
    m_entries.KeepWhile([&](const Entry& entry) {
        bytes += entry.samples.size() * entry.CountKept() * sizeof(SinrParts);
        m_uses += entry.uses;
        return ++count <= mostEntries && bytes <= mostBytes;
    });
}

BlockArchive::Entry&
BlockArchive::Find(const Transmission& transmission, const GainTable& gains, uint32_t antennas)
{
    return m_entries.Find(transmission, gains, antennas, [&transmission](Entry& entry) {
        ForEachServed(transmission, [&](const ServedUser&) { entry.samples.emplace_back(); });
    });
}

} // namespace ns3::netmimo
