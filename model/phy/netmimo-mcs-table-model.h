// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_MCS_TABLE_MODEL_H
#define NETMIMO_MCS_TABLE_MODEL_H

#include "ns3/netmimo-rate-model.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

/// A code with a table of modulations and code rates, from which it chooses. Manual: "Coding".
class McsTableModel : public RateModel
{
  public:
    bool IsIdeal() const override
    {
        return false;
    }

    TransportFormat ChooseFormat(const Allocation& expected, double errorRate) const override;
    TransportFormat FitFormat(uint64_t symbols, double bits) const override;

  protected:
    /// One modulation and coding scheme.
    struct Mcs
    {
        int order;       //!< Bits per symbol of the modulation
        double codeRate; //!< Payload and CRCs over the coded bits

        /// \return bits per symbol
        double GetEfficiency() const
        {
            return order * codeRate;
        }
    };

    /// Take the table, from the slowest MCS on, once the subclass can answer for it.
    void SetTable(std::vector<Mcs> table);

    /// \return an entry
    const Mcs& GetMcs(uint8_t index) const
    {
        return m_table[index];
    }

    /// \return the code blocks into which this many bits are cut
    double CountCodeBlocks(uint8_t mcs, double grossBits) const
    {
        return std::max(1.0, std::ceil(grossBits / GetMostCodeBlockBits(mcs)));
    }

  private:
    /// \return the bits of a full code block
    virtual double GetMostCodeBlockBits(uint8_t mcs) const = 0;

    /// The staircase of the MCSs, smoothed so that the planner can search it.
    double DoGetBitsPerSymbol(double sinr) const override;

    /// \return the format of an MCS on these symbols
    TransportFormat MakeFormat(uint8_t mcs, uint64_t symbols) const;

    std::vector<Mcs> m_table;           //!< By index
    std::vector<double> m_fastestSoFar; //!< The highest efficiency up to each
    std::vector<double>
        m_thresholdsDb; //!< The SINR at which each loses a tenth of its full code blocks
};

} // namespace ns3::netmimo

#endif // NETMIMO_MCS_TABLE_MODEL_H
