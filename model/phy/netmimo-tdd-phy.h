// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_TDD_PHY_H
#define NETMIMO_TDD_PHY_H

#include "ns3/error-model.h"
#include "ns3/netmimo-link-engine.h"
#include "ns3/netmimo-radio-channel.h"
#include "ns3/netmimo-rate-model.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

namespace ns3::netmimo
{

/// What one user gets in one slot, over all its coherence blocks.
struct TransportBlock : public SimpleRefCount<TransportBlock>
{
    uint32_t user{0};              //!< Index of the user
    uint32_t blocks{0};            //!< Coherence blocks on which it has a beam
    double sinrSum{0};             //!< Sum of its linear SINR on them
    double capacityBits{0};        //!< What their data symbols carry
    std::vector<Ptr<Packet>> pdus; //!< The payload, put in by the MAC
    uint32_t fillerBytes{0};       //!< Further payload, of saturated traffic
};

/**
 * The physical layer of all sites and users of one network, which share one slot clock.
 *
 * A slot is one row of the grid of coherence blocks. On each block the scheduled users first send
 * their pilots; the clusters then precode and send data until the slot ends. The clock sleeps
 * while the MAC has nothing to send.
 */
class TddPhy : public Object
{
  public:
    /// How the PHY calls the MAC.
    struct MacCallbacks
    {
        /// At the start of a slot: at most one transmission for each of this many blocks.
        Callback<std::vector<Transmission>, uint32_t> schedule;
        /// At the start of the data phase: put the payload in.
        Callback<void, TransportBlock&> fill;
        /// At the end of the slot, in the user's context, with whether it was decoded.
        Callback<void, const TransportBlock&, bool> receive;
    };

    /// \return the object TypeId
    static TypeId GetTypeId();

    /// Connect to the channel and the MAC. \throws ConfigError if no block fits the band
    void Attach(Ptr<RadioChannel> channel, const MacCallbacks& mac);

    /// Make sure that the next slot takes place.
    void Wake();

    /// \return the channel
    Ptr<RadioChannel> GetChannel() const;
    /// \return the link engine
    Ptr<LinkEngine> GetLinkEngine() const;
    /// \return the rate model
    Ptr<RateModel> GetRateModel() const;

    /// \return antennas per site (M)
    uint32_t GetNAntennas() const;
    /// \return symbols per coherence block (L)
    uint32_t GetBlockLength() const;
    /// \return coherence blocks across the band \throws ConfigError if there is none
    uint32_t GetBlocksPerSlot() const;
    /// \return the time that L symbols take in the width of a block
    Time GetSlotDuration() const;
    /// \return a site's transmit power over a user's noise power, in dB
    double GetPowerOverNoiseDb() const;
    /// \return the SNR of a pilot over that of a site's whole power (alpha_ul)
    double GetRelativePilotPower() const;
    /// \return how often a cluster's precoder has used its fallback
    uint64_t GetNPrecoderFallbacks() const;

    /// Signature of the Training and Data trace sources: the slot's transmissions, by block.
    using PhaseCallback = void (*)(const std::vector<Transmission>& transmissions);
    /// Signature of the Sinr trace source.
    using SinrCallback = void (*)(uint32_t nodeId, uint32_t block, const SinrParts& parts);

  private:
    void DoDispose() override;

    /// Ask the MAC for a schedule, and let its users send their pilots.
    void StartTraining();
    /// Precode, and send each user what its blocks carry.
    void StartData();
    /// \return the transport blocks of the current slot, without payload
    std::vector<Ptr<TransportBlock>> EvaluateSlot();
    /// Hand a transport block to its user's MAC.
    void Receive(Ptr<TransportBlock> transportBlock);
    /// Count one use of a precoder's fallback.
    void CountFallback(const ClusterTransmission& cluster);

    uint32_t m_antennas{0};        //!< Antennas
    uint32_t m_blockLength{0};     //!< BlockLength
    double m_bandwidthHz{0};       //!< Bandwidth
    double m_blockBandwidthHz{0};  //!< BlockBandwidth
    double m_txPowerDbm{0};        //!< TxPower
    double m_pilotPowerDbm{0};     //!< PilotPower
    double m_userNoiseFigureDb{0}; //!< UserNoiseFigure
    double m_siteNoiseFigureDb{0}; //!< SiteNoiseFigure
    Ptr<LinkEngine> m_engine;      //!< LinkEngine
    Ptr<RateModel> m_rateModel;    //!< RateModel
    Ptr<ErrorModel> m_errorModel;  //!< ErrorModel

    Ptr<RadioChannel> m_channel;               //!< Nodes and gains
    MacCallbacks m_mac;                        //!< The layer above
    bool m_awake{false};                       //!< Whether a slot is under way or due
    Time m_slotEnd;                            //!< Of the current slot
    std::vector<Transmission> m_transmissions; //!< Of the current slot
    uint64_t m_fallbacks{0};                   //!< See GetNPrecoderFallbacks()

    TracedCallback<const std::vector<Transmission>&> m_trainingTrace; //!< Training
    TracedCallback<const std::vector<Transmission>&> m_dataTrace;     //!< Data
    TracedCallback<uint32_t, uint32_t, const SinrParts&> m_sinrTrace; //!< Sinr
};

} // namespace ns3::netmimo

#endif // NETMIMO_TDD_PHY_H
