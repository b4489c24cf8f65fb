// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_BLOCK_ARCHIVE_H
#define NETMIMO_BLOCK_ARCHIVE_H

#include "../netmimo-transmission-cache.h"

namespace ns3::netmimo
{

/**
 * The simulated blocks of the latest transmissions. Where blocks are independent and a transmission
 * repeats, they are a sample of its distribution, from which further blocks can be drawn.
 * Manual: "Repeated transmissions".
 */
class BlockArchive
{
  public:
    /// What is known of one transmission.
    struct Entry
    {
        /// Keep the powers of simulated blocks. \param parts as LinkEngine::Evaluate() returns them
        void Keep(const SinrParts* parts, uint32_t blocks);

        /// Write blocks: those that were kept last, and then earlier ones in a row from a random
        /// place. \param parts as for Keep()
        void Draw(uint32_t fresh, uint32_t blocks, uint64_t key, SinrParts* parts) const;

        /// \return the blocks that it has kept
        size_t CountKept() const
        {
            return samples.empty() ? 0 : samples.front().size();
        }

        uint64_t uses{0};                              //!< The blocks that it has given
        std::vector<std::vector<SinrParts>> samples{}; //!< By stream, then by block
    };

    /// Start the next call of the engine, and forget what has not been used for long.
    void StartCall();

    /// \return an entry that is valid until the next StartCall()
    Entry& Find(const Transmission& transmission, const GainTable& gains, uint32_t antennas);

    /// Book a use of an entry. \param pending its blocks that are planned but not yet kept
    /// \return how many of these blocks are to be simulated
    uint32_t Plan(Entry& entry, uint32_t blocks, uint32_t pending);

  private:
    uint64_t m_uses{0};                           //!< Of all entries
    TransmissionCache<Entry> m_entries{SIZE_MAX}; //!< StartCall() bounds them
};

} // namespace ns3::netmimo

#endif // NETMIMO_BLOCK_ARCHIVE_H
