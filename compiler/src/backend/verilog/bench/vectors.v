
    reg [8 * LANES - 1:0] datas [0:BEATS - 1];
    integer lengths [0:BEATS - 1];
    reg lasts [0:BEATS - 1];
    integer added = 0, seed = 1;
    reg clk = 1'b0, rst = 1'b1;

    task add_beat(input [8 * LANES - 1:0] bytes, input integer length, input last);
        begin
            datas[added] = bytes;
            lengths[added] = length;
            lasts[added] = last;
            added = added + 1;
        end
    endtask

    // True this many times in eight.
    function chance(input integer eighths);
        chance = (($random(seed) >> 8) & 7) < eighths;
    endfunction

    // The first bytes of a beat, and noise in the other lanes.
    function [8 * LANES - 1:0] padded(input integer beat, input integer length);
        integer lane, noise;
        for (lane = 0; lane < LANES; lane = lane + 1) begin
            noise = $random(seed);
            padded[8 * lane +: 8] = lane < length ? datas[beat][8 * lane +: 8] : noise[15:8];
        end
    endfunction

    task fail(input [8 * 48 - 1:0] what, input integer beat);
        begin
            $display("FAIL at beat %0d: %0s", beat, what);
            $fatal(1);
        end
    endtask
