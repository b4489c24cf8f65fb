// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_TDD_PHY_H
#define NETMIMO_TDD_PHY_H

#include "ns3/error-model.h"
#include "ns3/netmimo-link-engine.h"
#include "ns3/netmimo-radio-channel.h"
#include "ns3/netmimo-rate-model.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"

namespace ns3::netmimo
{

/// \addtogroup netmimo-phy
/// @{

class PhyClient;
class SlotEvaluator;
struct TransportBlock;

/**
 * The physical layer of all sites and users of one network, which share one slot clock.
 *
 * A slot is one row of the grid of coherence blocks. On each block the scheduled users first send
 * their pilots; data then flows until the slot ends, in the direction that the TDD pattern gives.
 * The clock sleeps while the MAC has nothing to do.
 */
class TddPhy : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    TddPhy();
    ~TddPhy() override;

    /// Fix the random streams, from this index on. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// \return the channel
    Ptr<RadioChannel> GetChannel() const
    {
        return m_channel;
    }

    /// \return the link engine
    Ptr<LinkEngine> GetLinkEngine() const;
    /// \return the rate model
    Ptr<RateModel> GetRateModel() const;

    /// \return antennas per site (M)
    uint32_t GetNAntennas() const
    {
        return m_antennas;
    }

    /// \return antennas per user (N)
    uint32_t GetNUserAntennas() const
    {
        return m_userAntennas;
    }

    /// \return the most streams that a user gets
    uint32_t GetMostStreams() const
    {
        return m_maxStreams > 0 ? m_maxStreams : m_userAntennas;
    }

    /// \return symbols per coherence block (L)
    uint32_t GetBlockLength() const
    {
        return m_blockLength;
    }

    /// \return coherence blocks across the band
    uint32_t GetBlocksPerSlot() const;
    /// \return the symbols that a transmission's pilots leave of a block
    uint32_t CountDataSymbols(const Transmission& transmission) const;
    /// \return the time that L symbols take in the width of a block
    Time GetSlotDuration() const;
    /// \return a site's transmit power over a user's noise power, in dB
    double GetPowerOverNoiseDb() const;
    /// \return the SNR of a pilot over that of a site's whole power (alpha_ul)
    double GetRelativePilotPower() const;
    /// \return the SNR of a user's whole power over that of a site's
    double GetRelativeUserPower() const;
    /// \return whether the TDD pattern has slots for this direction
    bool HasSlotsFor(Direction direction) const;

    /// \return how often a cluster's precoder has used its fallback
    uint64_t GetNPrecoderFallbacks() const
    {
        return m_fallbacks;
    }

    /// Signature of the Training and Data trace sources: the slot's transmissions, in order.
    using PhaseCallback = void (*)(const std::vector<Transmission>& transmissions);
    /// Signature of the Sinr and UplinkSinr trace sources; nodeId is the user's.
    using SinrCallback = void (*)(uint32_t nodeId, uint32_t block, const SinrParts& parts);

    /// \return the band and its blocks; only the channel's gains know the real frequency
    Carrier GetCarrier() const;

    /// \name For the module's helpers and MAC
    /// @{

    /// \throws ConfigError if the attributes describe no usable slot
    void Check() const;

    /// Say that the fading does not persist, so that nobody sounds.
    void DisableSounding();
    /// \return the part of a slot with this letter that overhead and sounding leave
    double GetUsableFraction(char letter = 'D') const;
    /// \return the downlink's usable symbols over the whole pattern, over those of a D slot in each
    /// place
    double GetDownlinkShare() const;
    /// Connect to the channel and to the MAC's two directions. \throws ConfigError as Check() does
    void Attach(Ptr<RadioChannel> channel, PhyClient& downlink, PhyClient& uplink);

    /// Make sure that the next slot takes place.
    void Wake();

    /// @}

  private:
    void DoDispose() override;

    /// \return the width of a block
    double GetBlockBandwidth() const;
    /// Ask the MAC for a schedule, and let its users send their pilots.
    void StartTraining();
    /// Make the beams, and send what each user's blocks carry.
    void StartData();
    /// \return the MAC of a direction
    PhyClient& GetMac(Direction direction) const;
    /// \return the SNR of a user that sends this power over that of a site's whole power
    double ToRelativePower(double userDbm) const;
    /// Try to decode a transport block, and tell the MAC.
    void Receive(Ptr<TransportBlock> transportBlock);
    /// The same for several, in one event.
    void ReceiveAll(const std::vector<Ptr<TransportBlock>>& transportBlocks);
    /// Count one use of a precoder's fallback.
    void CountFallback(const ClusterTransmission& cluster);

    uint32_t m_antennas{0};        //!< Antennas
    uint32_t m_blockLength{0};     //!< BlockLength
    double m_bandwidthHz{0};       //!< Bandwidth
    double m_blockBandwidthHz{0};  //!< BlockBandwidth
    double m_txPowerDbm{0};        //!< TxPower
    double m_pilotPowerDbm{0};     //!< PilotPower
    double m_userTxPowerDbm{0};    //!< UserTxPower
    std::string m_pattern;         //!< TddPattern
    double m_userNoiseFigureDb{0}; //!< UserNoiseFigure
    double m_siteNoiseFigureDb{0}; //!< SiteNoiseFigure
    std::string m_numerology;      //!< Numerology
    std::string m_specialSlot;     //!< SpecialSlot
    uint32_t m_overhead{0};        //!< Overhead
    uint32_t m_userAntennas{1};    //!< UserAntennas
    uint32_t m_maxStreams{0};      //!< MaxStreams
    Time m_soundingPeriod;         //!< SoundingPeriod
    uint32_t m_soundingPilots{0};  //!< SoundingPilots
    Ptr<LinkEngine> m_engine;      //!< LinkEngine
    Ptr<RateModel> m_rateModel;    //!< RateModel
    Ptr<ErrorModel> m_errorModel;  //!< ErrorModel

    Ptr<RadioChannel> m_channel;                //!< Nodes and gains
    std::array<PhyClient*, 2> m_macs{};         //!< The layer above, by direction
    std::unique_ptr<SlotEvaluator> m_evaluator; //!< Makes the grants
    Ptr<UniformRandomVariable> m_decoding;      //!< Decides whether a block decodes
    Direction m_direction{};                    //!< Of the current slot
    bool m_persists{true};                      //!< The fading does
    bool m_special{false};                      //!< The current slot is
    std::array<double, 2> m_usableSymbols{};    //!< Of an ordinary and of a special slot
    uint64_t m_uplinkSlotsInARow{0};            //!< Before it
    bool m_awake{false};                        //!< Whether a slot is under way or due
    Time m_slotEnd;                             //!< Of the current slot
    std::vector<Transmission> m_transmissions;  //!< Of the current slot

    std::vector<uint32_t> m_nodeIds; //!< By user
    uint64_t m_fallbacks{0};         //!< See GetNPrecoderFallbacks()

    TracedCallback<const std::vector<Transmission>&> m_trainingTrace;       //!< Training
    TracedCallback<const std::vector<Transmission>&> m_dataTrace;           //!< Data
    TracedCallback<uint32_t, uint32_t, const SinrParts&> m_sinrTrace;       //!< Sinr
    TracedCallback<uint32_t, uint32_t, const SinrParts&> m_uplinkSinrTrace; //!< UplinkSinr
};

/// @}

} // namespace ns3::netmimo

#endif // NETMIMO_TDD_PHY_H
