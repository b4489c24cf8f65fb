// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LINK_ADAPTER_H
#define NETMIMO_LINK_ADAPTER_H

#include "ns3/netmimo-rate-model.h"

namespace ns3::netmimo
{

/**
 * Chooses the formats of one link without seeing its true SINRs.
 *
 * It starts from a prediction for each block. The receiver's late reports of what it measured
 * remove the prediction's bias, and an outer loop on the acknowledgements sets the margin that
 * holds the target error rate.
 */
class LinkAdapter
{
  public:
    /// What the sender learns about the first attempt at a transport block.
    struct Report
    {
        double predictedDb; //!< GetLevelDb() of the prediction
        double measuredDb;  //!< GetLevelDb() of the true SINRs
        bool decoded;       //!< The acknowledgement
        bool couldBeFaster; //!< A higher margin would have chosen a faster format, and used it
        bool couldBeSlower; //!< A lower margin would have chosen a slower format
    };

    /// \return the mean SINR in dB, over the range in which an MCS can respond
    static double GetLevelDb(const Allocation& blocks);

    /// \return the fastest format that is expected to meet the target
    TransportFormat Choose(const RateModel& model, Allocation predicted, double targetBler) const;

    /// Take in a report, once its delay has passed.
    void Learn(const Report& report, double targetBler);

  private:
    uint32_t m_reports{0}; //!< Up to the memory of the bias
    double m_biasDb{0};    //!< Measured less predicted, averaged
    double m_offsetDb{0};  //!< Of the outer loop
};

} // namespace ns3::netmimo

#endif // NETMIMO_LINK_ADAPTER_H
