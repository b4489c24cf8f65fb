// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LTE_CARRIER_H
#define NETMIMO_LTE_CARRIER_H

#include "netmimo-lte-link-loss.h"

#include "ns3/lte-enb-net-device.h"
#include "ns3/node.h"
#include "ns3/spectrum-converter.h"

#include <deque>

namespace ns3::netmimo
{

/// The downlink carrier that netmimo's eNBs share with everything else on their channel.
class LteCarrier
{
  public:
    static constexpr uint32_t SYMBOLS_PER_RESOURCE_BLOCK = 168; //!< In one subframe
    static constexpr uint32_t DATA_SYMBOLS = 132; //!< Of those; control has 3 of 14 OFDM symbols

    /// \param enbs all on one channel, with one carrier frequency and bandwidth
    LteCarrier(const std::vector<Ptr<LteEnbNetDevice>>& enbs, Ptr<SpectrumChannel> channel);
    ~LteCarrier();
    LteCarrier(const LteCarrier&) = delete;
    LteCarrier& operator=(const LteCarrier&) = delete;

    /// \return the study's channel
    Ptr<SpectrumChannel> GetChannel() const;
    /// \return its path loss
    Ptr<LteLinkLoss> GetLoss() const;
    /// \return the resource blocks
    Ptr<const SpectrumModel> GetBand() const;
    /// \return the resource blocks in a group, which is what a grant can name
    uint32_t GetGroupSize() const;
    /// \return the whole groups
    uint32_t GetNGroups() const;

    /// \return by resource block, what others sent to a user in the last data phase, over its noise
    std::vector<double> MeasureOthers(const LteLinkLoss::End& user);

  private:
    /// A signal that is not netmimo's.
    struct Foreign
    {
        LteLinkLoss::End sender;      //!< Its level is unused
        Ptr<const SpectrumValue> psd; //!< On our resource blocks
        Time start;                   //!< Of the signal
        Time end;                     //!< Of the signal
    };

    /// Note a signal on the channel, unless it is ours or control.
    void Overhear(Ptr<SpectrumSignalParameters> signal);

    Ptr<SpectrumChannel> m_channel;                               //!< The study's
    Ptr<const SpectrumModel> m_band;                              //!< Our resource blocks
    Ptr<LteLinkLoss> m_loss;                                      //!< The study's path loss
    uint32_t m_groupSize;                                         //!< In resource blocks
    std::vector<Ptr<SpectrumPhy>> m_ownPhys;                      //!< Sorted
    std::vector<Foreign> m_foreign;                               //!< Recent
    std::map<SpectrumModelUid_t, SpectrumConverter> m_converters; //!< Onto our resource blocks
};

/// \return how long after the start of a subframe the stock PHY sends its data
Time GetDataOffset();

/// \return for how long it does so
Time GetDataDuration();

} // namespace ns3::netmimo

#endif // NETMIMO_LTE_CARRIER_H
