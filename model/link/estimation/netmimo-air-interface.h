// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_AIR_INTERFACE_H
#define NETMIMO_AIR_INTERFACE_H

#include "../../numerics/netmimo-scratch.h"
#include "../netmimo-transmission-index.h"
#include "netmimo-channel-store.h"
#include "netmimo-user-receivers.h"
#include "netmimo-weak-links.h"

#include "ns3/netmimo-fading-model.h"

#include <optional>

namespace ns3::netmimo
{

/// One block of one sounding.
struct Occasion
{
    double seconds{0}; //!< When it was
    uint32_t block{0}; //!< As Carrier counts
};

/// The radio waves of one block: true channels, the pilots that sites hear, the beams users hear.
class AirInterface
{
  public:
    /// Take the transmission of the next blocks, which all sites hear or only its own.
    /// \throws ConfigError if it is invalid or too large
    void Load(const Transmission& transmission, ChannelStore& store, bool allSites = false);

    /**
     * Draw the channels, send the pilots over them, and let them age until the data.
     * \param block which of the transmission's
     * \param random the block's stream
     * \param key see FadingBlock
     */
    void StartBlock(uint32_t block, GaussianSource random, uint64_t key);

    /// The same with the channels of one of the store's looks.
    void StartLook(uint32_t look, uint64_t key);

    /// Only send the pilots of a block, at this time. For a Sounder.
    void Sound(uint32_t block, double seconds, GaussianSource random, uint64_t key);

    /// What the pilots of a block have left behind.
    struct Training
    {
        std::vector<std::complex<float>> heard; //!< By all sites
        std::vector<std::complex<float>>
            directions; //!< By beam: the weights of its user's antennas
    };

    /// Write that of the current block.
    void SaveTraining(Training& training);

    /// Let GetHeardPilots() give those of an earlier block of this transmission, while that lasts.
    void UseTraining(Training& training);

    /// \return the sounding from which the current block is precoded, if the store has a sounder
    const Occasion& GetOccasion() const
    {
        return m_occasion;
    }

    /// Take an occasion without drawing any channel, to precode from it alone.
    void SetOccasion(const Occasion& occasion)
    {
        m_occasion = occasion;
    }

    /// \return the links of the current transmission
    ChannelStore& GetStore() const
    {
        return *m_store;
    }

    /// \return whether a link counts by its mean power alone
    bool IsWeak(uint32_t beam, uint32_t site) const
    {
        return m_sites[m_index.GetSiteRank(site)].roles[beam] == WEAK;
    }

    /// \return the beams whose links to a site are not, in order
    const std::vector<uint32_t>& GetStrongBeams(uint32_t site) const
    {
        return m_sites[m_index.GetSiteRank(site)].beams;
    }

    /// \return the current transmission
    const TransmissionIndex& GetIndex() const
    {
        return m_index;
    }

    /// \return the antennas of the largest site, to which all are padded
    uint32_t GetNAntennas() const
    {
        return m_antennas;
    }

    uint64_t blocks{0}; //!< Counts the calls of StartBlock()
    /// From 0 to 1: where among the sites of a sounded carrier it starts. Threads that start at the
    /// same would wait for each other's links.
    double stagger{0};

    /**
     * The pilots are orthogonal, so correlating with one leaves the sum of its senders' channels,
     * each times the root of its energy, plus noise.
     * \return that sum at a site: one row per antenna, one column per pilot
     */
    MatrixView GetHeardPilots(uint32_t site);

    /**
     * Couple a cluster's beams to every served user of the network. On the downlink this adds to
     * what those users hear, and on the uplink to what the cluster hears on each beam.
     * \param cluster the cluster
     * \param beams one column of unit length per user that it serves
     * \param [in,out] parts by beam of the transmission
     */
    void Couple(const ClusterTransmission& cluster,
                const MatrixView& beams,
                std::vector<SinrParts>& parts);

    /// Once all clusters are coupled, add the weak links, and let users combine their antennas.
    void Receive(std::vector<SinrParts>& parts);

    /// \return v^H h for each of a cluster's beams (row) and users; valid until the next call
    WideMatrixView GetOwnAmplitudes(const ClusterTransmission& cluster, const MatrixView& beams);

  private:
    /// What a link is to its site.
    enum Role : uint8_t
    {
        WEAK,       //!< It counts by its mean power
        INTERFERES, //!< It has a channel
        KNOWN       //!< And the site's beams are made for or against it
    };

    /// The links of one site.
    struct SiteLinks
    {
        std::vector<Role> roles;         //!< By beam
        std::vector<uint32_t> beams;     //!< Those that are not weak, and so have channels
        std::vector<uint32_t> users;     //!< The same, each once
        std::vector<uint32_t> receivers; //!< The place of each among all served users
        size_t firstAntenna{0};          //!< Its first column in m_arrays
        std::vector<double>
            noises;            //!< By pilot: the noise, plus the energy that comes over weak links
        size_t firstColumn{0}; //!< In m_channels
    };

    /// Make all links of a site weak but the strongest few of each pilot.
    void KeepStrongest(uint32_t site, uint32_t perPilot);

    /// Sort each site's links into weak and strong ones. \return the number of the strong
    size_t SortLinks();
    /// Draw a block's channels, with or without its pilots and its data phase.
    void Train(uint32_t block,
               double slotSeconds,
               GaussianSource& random,
               uint64_t key,
               bool carriesData = true);
    /// \return at which time a coarse link counts on a block of these seconds. Manual: "Coarse
    /// blocks and links"
    ChannelStore::Request AskForCoarse(uint32_t site,
                                       uint32_t user,
                                       double seconds,
                                       bool carriesData);
    /// Draw all sites' channels on a sounded carrier.
    void DrawSoundedSites(uint32_t block,
                          double slotSeconds,
                          GaussianSource& random,
                          uint64_t key,
                          bool carriesData);
    /// As Train(), for a block that is precoded from a sounding.
    void DrawSounded(uint32_t block, double slotSeconds, GaussianSource& random, uint64_t key);
    /// Turn a site's channels into those of the downlink, if its calibration is not perfect.
    void Miscalibrate(uint32_t site, double seconds, GaussianSource& random, uint64_t key);

    /// \return the strong links of a site on a block
    FadingBlock Describe(uint32_t site,
                         uint32_t block,
                         double seconds,
                         GaussianSource& random,
                         uint64_t key) const;
    /// Add up the pilots that a site hears.
    void Hear(uint32_t site, GaussianSource& random);
    /// Give each stream a singular vector of its user's channel to its cluster. Manual: "Streams".
    void FindDirections();
    /// Make a site's channels of the streams from those of the antennas.
    void Project(uint32_t site);
    /// \return the same as GetChannels(), with a column for each antenna of each of those users
    MatrixView GetArrays(uint32_t site);

    /// \return whether users combine several antennas in the data phase
    bool Combines() const
    {
        return m_userAntennas > 1 && m_transmission->direction == Direction::DOWNLINK;
    }

    /// As Couple(), for the strong links where users do not combine.
    void CoupleStreams(const ClusterTransmission& cluster,
                       const MatrixView& beams,
                       std::vector<SinrParts>& parts);
    /// Draw a site's channels, for the first or second time on a block.
    void Draw(const FadingBlock& block, bool second, MatrixView channels);

    /// \return the true channels of a site: one row per antenna, one column per stream with a
    /// strong link
    MatrixView GetChannels(uint32_t site);

    /// Replace part of a site's channels by a fresh draw, as far as each user's correlation says.
    /// Manual: "Ageing".
    void AgeChannels(const FadingBlock& block);

    /// List in m_reached the streams or, if Combines(), the users whom a cluster's strong links
    /// reach. \return the real parts of its amplitudes above their imaginary ones, with a column
    /// for each of those streams or each antenna of those users
    Eigen::Map<Eigen::ArrayXXf> FindAmplitudes(const ClusterTransmission& cluster,
                                               const MatrixView& beams);

    /// \return what a site heard on its pilots without the strong links
    MatrixView GetNoises(uint32_t site);

    TransmissionIndex m_index;                   //!< The current transmission
    const Transmission* m_transmission{nullptr}; //!< The same, as it was given

    ChannelStore* m_store{nullptr};  //!< Its links
    FadingModel* m_fading{nullptr};  //!< The store's
    std::optional<uint32_t> m_look;  //!< If the block is one
    std::vector<SiteLinks> m_sites;  //!< By rank
    std::vector<uint32_t> m_reached; //!< See FindAmplitudes()
    std::vector<int32_t> m_places;   //!< By stream or user: its place in that, or -1
    uint32_t m_antennas{0};          //!< M

    std::vector<uint32_t> m_fine; //!< Scratch: users in a row whose links are not coarse
    std::vector<ChannelStore::Request> m_coarse; //!< Scratch: the others of a site
    std::vector<uint8_t> m_slow; //!< By beam: its channel hardly ages in a sounding period

    Scratch<std::complex<float>> m_channels;       //!< Site by site
    Scratch<std::complex<float>> m_arrays;         //!< The same by antenna, if users have several
    std::vector<std::complex<float>> m_directions; //!< See Training
    std::complex<float>* m_pilots{nullptr};        //!< m_heard, or those of a Training
    uint32_t m_userAntennas{1};                    //!< N
    bool m_sounded{false};                         //!< The store has a sounder
    double m_waitSeconds{0};                       //!< See GetFronthaulWait()
    Occasion m_occasion;                           //!< See GetOccasion()
    WeakLinks m_weak;                              //!< Of all sites
    UserReceivers m_receivers;                     //!< If Combines()
    std::vector<GaussianSource> m_again;   //!< By rank: the random numbers of a site's first draw
    Scratch<std::complex<float>> m_heard;  //!< Site by site
    Scratch<std::complex<float>> m_noises; //!< The same without the strong links
    Scratch<std::complex<float>> m_work;   //!< For the kernel, and for ageing
    Scratch<std::complex<double>> m_wide;  //!< A link's mean, or a cluster's amplitudes
    Scratch<float> m_amplitudes;           //!< Of one cluster's beams
    Scratch<float> m_gathered;             //!< The same over one site's strong links
    Scratch<double> m_powers;              //!< Of one cluster's beams at one user
    Scratch<double> m_dataPowers;          //!< Of one cluster's beams
    std::vector<int32_t> m_columnOfPilot;  //!< The cluster's beam on each pilot, or -1
};

} // namespace ns3::netmimo

#endif // NETMIMO_AIR_INTERFACE_H
