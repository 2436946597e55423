"""Where everyday speech departs from pypinyin. Every table is looked up by Simplified key."""

from data.directory import Reading
from data.readings.folding import simplify


def parse_table(table: str) -> dict[str, tuple[Reading, ...]]:
    """Read items such as `朴=piao2/pu2` and `尉遲=yu4-chi2`."""
    items = (item.split("=") for item in table.split())
    return {simplify(text): tuple(tuple(r.split("-")) for r in readings.split("/")) for text, readings in items}


# The mainland's reading, then the one that takes its place in Taiwan. Some are from Unihan's kMandarin.
TAIWAN = {
    (character, mainland): taiwan
    for character, ((mainland,), (taiwan,)) in parse_table("""
    期=qi1/qi2 究=jiu1/jiu4 微=wei1/wei2 薇=wei1/wei2 危=wei1/wei2 巍=wei1/wei2 質=zhi4/zhi2 企=qi3/qi4
    攜=xie2/xi1 髮=fa4/fa3 淑=shu1/shu2 叔=shu1/shu2 菽=shu1/shu2 柏=bai3/bo2 筑=zhu4/zhu2 濤=tao1/tao2
    帆=fan1/fan2 藩=fan1/fan2 播=bo1/bo4 識=shi2/shi4 儲=chu3/chu2 檔=dang4/dang3 息=xi1/xi2 惜=xi1/xi2
    熄=xi1/xi2 昔=xi1/xi2 錫=xi1/xi2 夕=xi1/xi4 汐=xi1/xi4 矽=xi1/xi4 媛=yuan4/yuan2 綜=zong1/zong4
    擊=ji1/ji2 績=ji4/ji1 蹟=ji4/ji1 跡=ji4/ji1 寂=ji4/ji2 突=tu1/tu2 擁=yong1/yong3 暫=zan4/zhan4
    垃=la1/le4 圾=ji1/se4 液=ye4/yi4 亞=ya4/ya3 崖=ya2/yai2 偽=wei3/wei4 菌=jun1/jun4 縛=fu4/fu2
    場=chang2/chang3 署=shu3/shu4 誼=yi4/yi2 穴=xue2/xue4 血=xue4/xie3 妮=ni1/ni2
    蝸=wo1/gua1 酵=jiao4/xiao4 俄=e2/e4 頗=po1/po3 艘=sou1/sao1 悄=qiao1/qiao3
    熟=shu2/shou2 括=kuo4/gua1 堤=di1/ti2 框=kuang4/kuang1 剖=pou1/pou3
    茸=rong1/rong2 掇=duo1/duo2 萎=wei3/wei1
    俾=bi3/bi4 剽=piao1/piao4 噠=da1/da2 諷=feng3/feng4 跌=die1/die2 蹣=pan2/man2 隄=di1/ti2 陂=bei1/pi2
    樸=pu3/pu2 煦=xu4/xu3 擷=xie2/jie2 頊=xu1/xu4 曙=shu3/shu4 焯=zhuo1/zhuo2 燾=dao4/tao2 綏=sui2/sui1
    椰=ye1/ye2 酪=lao4/luo4 驟=zhou4/zou4 貯=zhu4/zhu3 斂=lian3/lian4 轍=zhe2/che4 擲=zhi4/zhi2
    鞠=ju1/ju2 掬=ju1/ju2 翕=xi1/xi4 勣=ji4/ji1 璉=lian3/lian2 馴=xun4/xun2 蔭=yin1/yin4
    暇=xia2/xia4 浣=huan4/wan3
    """).items()
}

# Characters with more than one reading in current use. The first is the usual one in a given name.
POLYPHONES = {
    character: tuple(syllable for (syllable,) in readings)
    for character, readings in parse_table("""
    長=chang2/zhang3 樂=le4/yue4 行=xing2/hang2 重=zhong4/chong2 朝=chao2/zhao1 都=du1/dou1 茜=qian4/xi1
    莘=xin1/shen1 蔚=wei4/yu4 曾=zeng1/ceng2 少=shao4/shao3 應=ying4/ying1 藏=cang2/zang4 調=tiao2/diao4
    為=wei2/wei4 禪=chan2/shan4 單=dan1/shan4 解=jie3/xie4 查=cha2/zha1 省=xing3/sheng3
    參=can1/shen1 降=jiang4/xiang2 覺=jue2/jiao4 便=bian4/pian2 還=huan2/hai2 率=lv4/shuai4 曲=qu3/qu1
    相=xiang1/xiang4 將=jiang1/jiang4 量=liang4/liang2 教=jiao4/jiao1 任=ren4/ren2
    彈=tan2/dan4 差=cha1/chai1/cha4 乘=cheng2/sheng4 薄=bo2/bao2 鮮=xian1/xian3 廈=xia4/sha4
    蕃=fan2/fan1 翟=di2/zhai2 頡=jie2/xie2 晟=sheng4/cheng2
    玟=wen2/min2 靚=jing4/liang4 甯=ning2/ning4 祇=qi2/zhi3
    甸=dian4 斗=dou3 舍=she4 杓=shao2 卜=bu3 擘=bo4
    誰=shei2/shui2 哪=na3/nei3 得=de2 地=di4 了=liao3 子=zi3
    """).items()
}

# Given names, and characters of them, for which the commonest reading in running text is not the one that is meant.
IN_GIVEN_NAMES = parse_table("""
    興=xing1 冠=guan4/guan1 綉=xiu4 崴=wei1 勁=jing4/jin4 圩=yu2/wei2 彊=qiang2 焯=zhuo1 燾=dao4/tao1
    雋=jun4/juan4 珩=heng2 嫚=man4 溱=zhen1 縝=zhen3 琢=zhuo2 鍶=si1 媞=ti2/shi4 嬅=hua4/hua2 禔=ti2/zhi1
    芾=fu2/fei4 菲=fei1/fei3 莞=wan3/guan1 裳=chang2/shang1 蘋=ping2/pin2 鈿=dian4/tian2 娜=na4/nuo2
    伽=jia1/qie2 佛=fo2 仔=zi3/zai3 載=zai4/zai3 卷=juan4/juan3 更=geng1/geng4 盡=jin4 種=zhong4/zhong3 闕=que4
    檜=kuai4/gui4 泊=bo2 玢=bin1/fen1 琝=min2/wen2 瑒=yang2/chang4 晅=xuan1/xuan3 昫=xu4/xu3 炅=jiong3/gui4
    烜=xuan3/xuan1 忞=min2/wen3 筠=yun2/jun1 蒔=shi2/shi4 藉=jie4/ji2 鋆=yun2/jun1 鎬=hao4 豈=qi3/kai3
    賁=ben1/bi4 詰=jie2 峒=tong2/dong4 的=di4 食其=yi4-ji1
""")

# Characters that have this reading first wherever they are not part of a known word: 中興, 電子, 曾文.
OUTSIDE_WORDS = parse_table("興=xing1 子=zi3 曾=zeng1 冠=guan4 佛=fo2 似=si4")
NEUTRAL_BEFORE_ZI = frozenset(simplify("孩房桌椅帽鞋盒箱櫃車院兒妻日樣面本筷杯瓶肚鼻脖腦嗓鏡袋單牌位點例包餃"))
"""子 has lost its tone after these. In 原子, 親子 and the like it has not."""

# Words that pypinyin lacks or gets wrong, with all their readings.
WORDS = parse_table("""
    先生=xian1-sheng1/xian1-sheng5 謝謝=xie4-xie5/xie4-xie4 太太=tai4-tai5 護理長=hu4-li3-zhang3
    執行長=zhi2-xing2-zhang3 教務長=jiao4-wu4-zhang3 學務長=xue2-wu4-zhang3 總務長=zong3-wu4-zhang3
    研發長=yan2-fa1-zhang3 長照=chang2-zhao4 長期=chang2-qi1 長庚=chang2-geng1 長榮=chang2-rong2
    國樂=guo2-yue4 樂團=yue4-tuan2 分行=fen1-hang2 總行=zong3-hang2 都市=du1-shi4 都計=du1-ji4
    會資=kuai4-zi1 財會=cai2-kuai4 教授=jiao4-shou4 教務=jiao4-wu4 教學=jiao4-xue2
    主計=zhu3-ji4 重補修=chong2-bu3-xiu1 重說=chong2-shuo1 重來=chong2-lai2
    重試=chong2-shi4 重聽=chong2-ting1/zhong4-ting1 重撥=chong2-bo1 重打=chong2-da3 重講=chong2-jiang3
    典藏=dian3-cang2 為您=wei4-nin2 差勤=chai1-qin2 那個=na4-ge5/nei4-ge5 這個=zhe4-ge5/zhei4-ge5
    統一=tong3-yi1 唯一=wei2-yi1 單一=dan1-yi1 之一=zhi1-yi1 週一=zhou1-yi1 星期一=xing1-qi1-yi1
    什麼=shen2-me5 多少=duo1-shao3 暨=ji4 嗯=en1 哦=o4 喂=wei2/wei4 著作=zhu4-zuo4
    分子=fen1-zi3/fen4-zi3 種子=zhong3-zi3 高興=gao1-xing4 興趣=xing4-qu4 曾經=ceng2-jing1 影印行=ying3-yin4-hang2
""")

# How Mandarin speakers say the letters of EMBA or 3D.
LETTERS = parse_table("""
    a=ei1 b=bi1 c=xi1 d=di1 e=yi1 f=ai2-fu5 g=ju1/ji4 h=ei2-qu5 i=ai1 j=jie1/zhei4 k=kei1 l=ai2-lou5
    m=ai2-mu5/en1 n=en1 o=ou1 p=pi1 q=qiu1 r=a4/a4-er5 s=ai2-si5 t=ti1 u=you1 v=wei1 w=da2-bu4-liu2
    x=ai2-ke4-si5 y=wai1 z=li4/zei4
""")
DIGITS = parse_table("0=ling2 1=yi1/yao1 2=er4 3=san1 4=si4 5=wu3 6=liu4 7=qi1 8=ba1 9=jiu3")
