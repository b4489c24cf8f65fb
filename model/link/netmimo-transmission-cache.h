// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_TRANSMISSION_CACHE_H
#define NETMIMO_TRANSMISSION_CACHE_H

#include "ns3/netmimo-gain-table.h"
#include "ns3/netmimo-transmission.h"

#include <list>
#include <tuple>

namespace ns3::netmimo
{

/// \return whether two transmissions have the same streams, pilots, powers and direction
bool AreAlike(const Transmission& a, const Transmission& b);

/// \return a number that is equal for transmissions that are alike, and seldom for others
uint64_t GetFingerprint(const Transmission& transmission);

/// What has been worked out for the latest transmissions, which a steady network repeats. Their
/// blocks and their places do not matter.
template <typename Value>
class TransmissionCache
{
  public:
    /// \param mostEntries beyond which Find() gives up the one that has gone unused longest
    explicit TransmissionCache(size_t mostEntries)
        : m_mostEntries(mostEntries)
    {
    }

    /// \param fill is given the value of a new transmission, which may hold that of an old one
    /// \return the value, which is valid until it is given up
    template <typename Fill>
    Value& Find(const Transmission& transmission,
                const GainTable& gains,
                uint32_t antennas,
                Fill fill)
    {
        const Key key{GetFingerprint(transmission), gains.GetRevision(), antennas};
        auto entry = std::find_if(m_entries.begin(), m_entries.end(), [&](const Entry& known) {
            return known.key == key && AreAlike(known.transmission, transmission);
        });
        if (entry == m_entries.end())
        {
            if (m_entries.size() < m_mostEntries)
            {
                m_entries.emplace_back();
            }
            entry = std::prev(m_entries.end());
            entry->key = {}; // In case it throws
            fill(entry->value);
            entry->transmission = transmission;
            entry->key = key;
        }
        m_entries.splice(m_entries.begin(), m_entries, entry);
        return entry->value;
    }

    /// Give up the first value that fails a test, from the latest on, and all older ones.
    template <typename Test>
    void KeepWhile(Test test)
    {
        const auto passes = [&test](const Entry& entry) { return test(entry.value); };
        m_entries.erase(std::find_if_not(m_entries.begin(), m_entries.end(), passes),
                        m_entries.end());
    }

  private:
    /// The fingerprint, the revision of the gains, and M.
    using Key = std::tuple<uint64_t, uint64_t, uint32_t>;

    /// One transmission.
    struct Entry
    {
        Key key;                   //!< Zero until the rest is valid
        Transmission transmission; //!< As it was first given
        Value value;               //!< What is known of it
    };

    size_t m_mostEntries;       //!< As given
    std::list<Entry> m_entries; //!< The most recently used first
};

} // namespace ns3::netmimo

#endif // NETMIMO_TRANSMISSION_CACHE_H
